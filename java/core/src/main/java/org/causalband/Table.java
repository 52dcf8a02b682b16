package org.causalband;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;

/** A result: named columns, what they guarantee, and any warnings. Immutable. */
public sealed class Table
    permits AverageEffect, GammaValues, Intervals, PValues, Selection, ShareAffected {
  private static final int ROWS_SHOWN = 10;

  final Answer answer;

  Table(Answer answer) {
    this.answer = answer;
  }

  /** The number of rows. */
  public final int size() {
    return answer.size();
  }

  /** The columns in order, under the names that R and Python use. */
  public final Map<String, Column> columns() {
    return answer.columns();
  }

  /**
   * One column.
   *
   * @throws InputException if there is none of that name
   */
  public final Column column(String name) {
    return answer.column(name);
  }

  /** One sentence on what is guaranteed and under which assumptions, or that nothing is. */
  public final String guarantee() {
    return answer.guarantee();
  }

  /** What the reader should know, such as why some intervals are unbounded. */
  public final List<String> warnings() {
    return answer.warnings();
  }

  /** Whether each row is about one unit or cluster of the input. */
  public final boolean isAboutUnits() {
    return answer.index() != null;
  }

  /**
   * For each row of this table, the row of the input that it is about, which for a cluster is its
   * first row. It is empty if the rows correspond one to one.
   */
  public final Optional<int[]> inputRows() {
    return answer.inputRows();
  }

  @Override
  public final String toString() {
    List<StringBuilder> lines = new ArrayList<>();
    int shown = Math.min(size(), ROWS_SHOWN);
    for (int line = 0; line <= shown; line++) {
      lines.add(new StringBuilder());
    }
    columns()
        .forEach(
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
    text.append('\n').append(guarantee());
    warnings().forEach(warning -> text.append("\nWarning: ").append(warning));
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
