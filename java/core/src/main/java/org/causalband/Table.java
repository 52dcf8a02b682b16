package org.causalband;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.causalband.internal.Text;

/** A result: named columns, what they guarantee, and any warnings. Immutable. */
public sealed class Table permits Intervals, GammaValues, PValues, Selection {
  private static final int ROWS_SHOWN = 10;

  private final Map<String, Column> columns;
  private final String guarantee;
  private final List<String> warnings;
  // Null if the rows are not about units.
  private final ResultIndex roster;

  Table(Map<String, Column> columns, String guarantee, List<String> warnings, ResultIndex roster) {
    this.columns = Collections.unmodifiableMap(new LinkedHashMap<>(columns));
    this.guarantee = guarantee;
    this.warnings = List.copyOf(warnings);
    this.roster = roster;
  }

  Table(Map<String, Column> columns, String guarantee) {
    this(columns, guarantee, List.of(), null);
  }

  /** The number of rows. */
  public final int size() {
    return columns.values().iterator().next().size();
  }

  /** The columns in order, under the names that R and Python use. */
  public final Map<String, Column> columns() {
    return columns;
  }

  /**
   * One column.
   *
   * @throws InputException if there is none of that name
   */
  public final Column column(String name) {
    if (!columns.containsKey(name)) {
      throw InputException.of("There is no column '", name, "'; there are ", columns.keySet(), ".");
    }
    return columns.get(name);
  }

  /** One sentence on what is guaranteed and under which assumptions, or that nothing is. */
  public final String guarantee() {
    return guarantee;
  }

  /** What the reader should know, such as why some intervals are unbounded. */
  public final List<String> warnings() {
    return warnings;
  }

  /** Whether each row is about one unit or cluster of the input. */
  public final boolean isAboutUnits() {
    return roster != null;
  }

  /** For each row, the input's row (a cluster's first); empty if they simply correspond. */
  public final Optional<int[]> inputRows() {
    return roster == null || (roster.rows() == null && size() == roster.size())
        ? Optional.empty()
        : Optional.of(roster.inputRows(size() / Math.max(1, roster.size())));
  }

  @Override
  public final String toString() {
    List<StringBuilder> lines = new ArrayList<>();
    int shown = Math.min(size(), ROWS_SHOWN);
    for (int line = 0; line <= shown; line++) {
      lines.add(new StringBuilder());
    }
    columns.forEach(
        (name, column) -> {
          List<String> cells = new ArrayList<>(List.of(name));
          for (int row = 0; row < shown; row++) {
            cells.add(cell(column, row));
          }
          int width = cells.stream().mapToInt(String::length).max().orElse(0) + 2;
          for (int line = 0; line <= shown; line++) {
            lines.get(line).append(" ".repeat(width - cells.get(line).length()));
            lines.get(line).append(cells.get(line));
          }
        });
    StringBuilder text = new StringBuilder(String.join("\n", lines));
    if (size() > shown) {
      text.append("\n  ... ").append(Text.count(size(), "row")).append(" in all");
    }
    text.append('\n').append(guarantee);
    warnings.forEach(warning -> text.append("\nWarning: ").append(warning));
    return text.toString();
  }

  private static String cell(Column column, int row) {
    if (column.isMissing(row)) {
      return "NA";
    }
    return switch (column.type()) {
      case NUMBER -> Text.number(column.number(row));
      case LOGICAL -> String.valueOf(column.number(row) == 1);
      case INTEGER, TEXT -> column.label(row);
    };
  }
}
