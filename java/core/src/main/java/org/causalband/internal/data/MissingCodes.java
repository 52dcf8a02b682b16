package org.causalband.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.internal.Draws;
import org.causalband.internal.Text;

/**
 * Notices numbers such as -99 and 999, which surveys use for a missing value. A value must be both
 * spelt like such a code and set apart from the others, since either alone is common in sound data.
 */
public final class MissingCodes {
  /** Fewer new units than this say too little of the usual range. */
  public static final int LEAST_UNITS = 20;

  private static final Pattern CODE =
      Pattern.compile("-?(9+[5-9]|77+|88+|99+\\.9+)|9|-[1-9]|-66+|-10{2,}");
  // These count only beside a 9, as "refused" and "don't know" do.
  private static final List<Double> COMPANIONS = List.of(7.0, 8.0);
  private static final int MOST_CODES = 5;
  // The gap that sets a repeated code apart, as a share of the other values' range.
  private static final double LEAST_GAP = 0.5;
  private static final int ROWS_SCREENED = 1 << 14;

  private MissingCodes() {}

  /**
   * A warning if the column seems to hold codes.
   *
   * @param title what the warning calls the column
   */
  public static List<String> warnings(String title, Column column) {
    if (column.type() == Column.Type.TEXT || !hasCodeAtAnEnd(column)) {
      return List.of();
    }
    double[] sorted = Arrays.stream(column.toArray()).filter(Double::isFinite).sorted().toArray();
    double[] distinct = Arrays.stream(sorted).map(value -> value + 0.0).distinct().toArray();
    // Contrasts, such as -3, -1, 1 and 3.
    if (IntStream.range(0, distinct.length)
        .allMatch(i -> distinct[i] == -distinct[distinct.length - 1 - i])) {
      return List.of();
    }
    // Codes at one end must not hide those at the other by widening the range.
    int below = candidates(distinct, false);
    int above = candidates(distinct, true);
    for (int low = below; low >= 0; low--) {
      for (int high = above; high >= 0; high--) {
        if (low + high > 0 && distinct.length - low - high >= 2) {
          double least = distinct[low];
          double most = distinct[distinct.length - 1 - high];
          if ((low == 0 || isApart(sorted, distinct[low - 1], least, most))
              && (high == 0 || isApart(sorted, distinct[distinct.length - high], least, most))) {
            return List.of(warning(title, sorted, least, most));
          }
        }
      }
    }
    return List.of();
  }

  /** Looks at a sample of a long column, in which any code that is at all common will show. */
  private static boolean hasCodeAtAnEnd(Column column) {
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int row : Draws.spread(column.size(), ROWS_SCREENED)) {
      double value = column.number(row);
      least = value < least ? value : least;
      most = value > most ? value : most;
    }
    return (least < 0 && isCode(least)) || (most > 0 && isCode(most));
  }

  private static boolean isCode(double value) {
    // Codes have few decimals, which rules out most numbers before they are written out.
    return Math.abs(value * 1e6 - Math.rint(value * 1e6)) < 0.01
        && CODE.matcher(Text.number(value, 15)).matches();
  }

  /** How many of the values at one end are spelt like codes. */
  private static int candidates(double[] distinct, boolean top) {
    int count = 0;
    while (count < Math.min(MOST_CODES, distinct.length)) {
      double value = distinct[top ? distinct.length - 1 - count : count];
      if ((value > 0) != top || !(isCode(value) || (count > 0 && COMPANIONS.contains(value)))) {
        break;
      }
      count++;
    }
    return count;
  }

  /** Whether the innermost code at one end lies well away from the range of the other values. */
  private static boolean isApart(double[] sorted, double code, double least, double most) {
    double gap = code < least ? least - code : code - most;
    long rows =
        Arrays.stream(sorted).filter(value -> code < least ? value < least : value > most).count();
    if (rows == 1) {
      return Math.abs(code) >= 99 && (gap > most - least || (code < 0 && least >= 0));
    }
    // Among incomes -9 is hardly a gap, but it is the only value below zero.
    return (gap > 1 && gap > LEAST_GAP * (most - least)) || (code <= -7 && least >= 0);
  }

  private static String warning(String title, double[] sorted, double least, double most) {
    List<String> codes = new ArrayList<>();
    IntStream.range(0, sorted.length)
        .filter(
            i -> (sorted[i] < least || sorted[i] > most) && (i == 0 || sorted[i - 1] < sorted[i]))
        .forEach(i -> codes.add(Text.number(sorted[i], 15)));
    long rows = Arrays.stream(sorted).filter(value -> value < least || value > most).count();
    return title
        + " is "
        + String.join(" or ", codes)
        + " in "
        + Text.count(rows, "row")
        + ", apart from its other values, which run from "
        + Text.number(least)
        + " to "
        + Text.number(most)
        + ". If that is a code for a missing value, the results are wrong: make it missing (on the"
        + " command line, with --missing).";
  }
}
