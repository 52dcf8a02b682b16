package org.causalband.internal.data;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;
import org.causalband.internal.data.Covariates.Kind;
import org.causalband.internal.data.Covariates.Reading;

/**
 * Decides what each covariate is, and what looks doubtful in it. A host says only how a column is
 * stored, so the same study is read alike from every container.
 */
public final class CovariateRules {
  // Up to this many labels, such as doses or waves, are a sound category however they are spelt.
  private static final int FEW_LEVELS = 10;
  private static final int MOST_UNITS = 4;
  private static final double MOST_LEVELS_PER_ROW = 0.5;

  private static final String DIGITS = "[+\\-\u2212]?(\\d[\\d,.' ]*+|[.,]\\d++)([eE][+-]?\\d++)?";
  private static final Pattern NUMBER = Pattern.compile(DIGITS);
  // Such as "34 years", "$1,200" and "<0.5".
  private static final Pattern QUANTITY =
      Pattern.compile("[<>~$€£]? ?" + DIGITS + "([%$€£]|(?<= )[\\p{L}°/².]++|kg|mg|cm|mm|yrs?)?");
  private static final String MONTH =
      "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{1,4}[-/.]\\d{1,2}[-/.]\\d{1,4}|\\d{1,2}[-/. ]?"
              + MONTH
              + "[-/ ]?\\d{2,4}|"
              + MONTH
              + " \\d{1,2},? \\d{4})([ T:]\\d.*)?",
          Pattern.CASE_INSENSITIVE);

  /** How a host holds a column. */
  public enum Storage {
    /** Any type of number, decimals and logical values included. */
    NUMBER,
    /** Text that nobody has declared to be a category. */
    TEXT,
    /** A factor, a dictionary, or codes that each have a label. */
    CATEGORY,
    /** Dates, times and durations. */
    DATE,
    /** Lists and other objects. */
    OTHER
  }

  /** What becomes of columns that are not plainly numbers or categories. */
  public enum Policy {
    /** Every learner takes the user's own table, and may know what to do with any column. */
    AS_IS,
    /** Some learner needs numbers, so dates and lists are refused. */
    ENCODED,
    /** The same for a file, whose text may be dates or quantities that it had no type for. */
    FILE
  }

  private final Policy policy;
  private final Column y;
  private final Column treated;
  private final List<Reading> readings = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /** The outcome and the treatment are null where they are not to be compared. */
  public CovariateRules(Policy policy, Column y, Column treated) {
    this.policy = policy;
    this.y = y;
    this.treated = treated;
  }

  /** Reads a covariate. Unless it is stored as numbers, its values come as labels. */
  public void add(String name, Storage storage, Column column) {
    Kind kind =
        switch (storage) {
          case NUMBER -> Kind.NUMBER;
          case TEXT, CATEGORY -> Kind.CATEGORY;
          case DATE -> Kind.DATE;
          case OTHER -> Kind.OTHER;
        };
    String title = "Covariate " + Text.quote(name);
    if (policy != Policy.AS_IS && (kind == Kind.DATE || kind == Kind.OTHER)) {
      throw kind == Kind.DATE
          ? refuseDates(title)
          : Refusal.of(
              title, " holds lists or other objects. Give a number or a label in each row.");
    }
    int missing = (int) IntStream.range(0, column.size()).filter(column::isMissing).count();
    List<String> levels = kind == Kind.CATEGORY ? levels(column) : List.of();
    readings.add(new Reading(name, kind, levels.size(), missing, Text.some(levels)));
    if (missing > 0 && missing == column.size()) {
      warnings.add(title + " is missing in every row, so nothing is adjusted for by it.");
    } else if (kind == Kind.NUMBER) {
      warnings.addAll(MissingCodes.warnings(title, column));
    } else if (kind == Kind.CATEGORY) {
      checkLevels(title, storage, levels, column.size() - missing);
    }
    if (y != null && treated != null) {
      warnings.addAll(Leaks.copies(Map.of(name, column), y, treated));
    }
  }

  private static List<String> levels(Column column) {
    BitSet used = new BitSet();
    IntStream.range(0, column.size())
        .filter(row -> !column.isMissing(row))
        .forEach(row -> used.set((int) column.number(row)));
    return used.stream().mapToObj(column.levels()::get).sorted().toList();
  }

  private static RuntimeException refuseDates(String title) {
    return Refusal.of(
        title,
        " holds dates or times. Turn them into numbers, such as days since the study began, or",
        " leave it out.");
  }

  private void checkLevels(String title, Storage storage, List<String> levels, int rows) {
    boolean many = levels.size() > FEW_LEVELS;
    String harm = " is read as a category of " + Text.count(levels.size(), "level");
    String remedy = "make it a factor or categorical (on the command line, with --text).";
    if (storage == Storage.TEXT) {
      List<String> numbers = matching(NUMBER, levels);
      boolean dates = matching(DATE, levels).size() * 2 > levels.size();
      if (policy == Policy.FILE && dates) {
        throw refuseDates(title + ", unless you name it in --text,");
      }
      // A pipeline may well convert a text column, or mean it as a few codes.
      if (numbers.size() == levels.size() && (many || policy == Policy.ENCODED) && !dates) {
        warnings.add(
            title
                + " is text that holds only numbers, such as "
                + Text.quote(levels.get(0))
                + ", and"
                + harm
                + ". If they are amounts, convert it to numbers; if they are codes, "
                + remedy);
        return;
      }
      if (many && policy != Policy.AS_IS && (dates || areQuantities(levels))) {
        String odd =
            levels.stream()
                .filter(NUMBER.asMatchPredicate().negate())
                .findFirst()
                .orElse(levels.get(0));
        String problem =
            title
                + " looks like "
                + (dates ? "dates" : "numbers")
                + ", but has text such as "
                + Text.quote(odd);
        String advice = ". Convert it to plain numbers; if these are labels, " + remedy;
        if (policy == Policy.FILE) {
          throw Refusal.of(problem + advice);
        }
        warnings.add(problem + ", so it" + harm + advice);
        return;
      }
    }
    if (many && policy != Policy.AS_IS && levels.size() > MOST_LEVELS_PER_ROW * rows) {
      warnings.add(
          title
              + harm
              + " in "
              + Text.count(rows, "row")
              + ", so the models can learn almost nothing from it, and it is not adjusted for."
              + " Convert it to numbers, merge its levels, or leave it out if it is an id.");
    }
  }

  /** Whether most labels are numbers with a few units. "1 North" and "2 South" are names. */
  private static boolean areQuantities(List<String> levels) {
    List<String> found = matching(QUANTITY, levels);
    return found.size() * 2 > levels.size()
        && found.stream().map(level -> level.replaceAll("\\P{L}", "")).distinct().count()
            <= MOST_UNITS;
  }

  private static List<String> matching(Pattern pattern, List<String> levels) {
    return levels.stream().filter(level -> pattern.matcher(level.strip()).matches()).toList();
  }

  public Covariates covariates() {
    return new Covariates(List.copyOf(readings));
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }
}
