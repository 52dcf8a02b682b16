package org.causalband.internal.data;

import java.util.List;
import java.util.Map;
import java.util.function.ToIntBiFunction;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.PredictionFrame;
import org.causalband.internal.Check;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.Refusal.Row;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * A frame as it is being read: every look-up and range check, with errors that point at the
 * caller's own rows.
 *
 * @param title what the caller knows the table as, such as "the units"
 * @param origin for a column and a row of this frame, the caller's row
 * @param groups every group's label, so that a group stays known where it has no rows; or null
 */
public record Input(
    PredictionFrame frame,
    String title,
    ToIntBiFunction<String, Integer> origin,
    List<String> groups) {
  public static final String CALIBRATION = "the calibration frame";
  public static final String UNITS = "the units";

  public Input(PredictionFrame frame, String title) {
    this(frame, title, (name, row) -> row, null);
  }

  public static Input of(Map<String, Column> columns, int size, String title) {
    PredictionFrame.Builder frame = PredictionFrame.builder().rows(size);
    columns.forEach(frame::column);
    return new Input(frame.build(), title);
  }

  /** Other columns under the same title and groups, whose errors point at {@code origin}'s rows. */
  public Input derived(
      Map<String, Column> columns, int size, ToIntBiFunction<String, Integer> origin) {
    return new Input(of(columns, size, title).frame, title, origin, groups);
  }

  public Input withGroups(Labels all) {
    return new Input(frame, title, origin, all == null ? null : all.levels());
  }

  public int size() {
    return frame.size();
  }

  public boolean has(String name) {
    return frame.columns().containsKey(name);
  }

  /** The column, or null. */
  public Column optional(String name) {
    return frame.columns().get(name);
  }

  public Column column(String name) {
    if (!has(name)) {
      throw Refusal.of(
          "Column '" + name + "' is missing from " + title + ", and this call needs it. ",
          name.equals("propensity")
              ? "Add P(treated given x); for a trial, its constant probability of treatment."
              : "Add it under exactly that name.");
    }
    return optional(name);
  }

  public Column numbers(String name) {
    Column column = column(name);
    if (column.type() != Column.Type.TEXT) {
      return column;
    }
    for (int row = 0; row < size(); row++) {
      if (!column.isMissing(row)) {
        throw bad(name, row, "it must be numeric, not text. Convert the column to numbers.");
      }
    }
    return Column.of(Rows.filled(size(), Double.NaN));
  }

  /**
   * Reads and checks {@code rows[from]} and on; if {@code rows} is null, row {@code from} and on.
   */
  public void read(
      String name, Check check, int[] rows, int from, int size, double[] into, double[] spare) {
    Column column = numbers(name);
    if (rows == null) {
      column.copyTo(into, from, size);
    } else {
      for (int i = 0; i < size; i++) {
        into[i] = column.number(rows[from + i]);
      }
    }
    int bad = check.firstBad(into, size, spare);
    if (bad >= 0) {
      throw bad(name, rows == null ? from + bad : rows[from + bad], check);
    }
  }

  /** A checked copy of a whole column. */
  public double[] values(String name, Check check) {
    return copy(name, check, new double[size()]);
  }

  /** The same, into an array that is then returned. */
  public double[] copy(String name, Check check, double[] values) {
    Column column = numbers(name);
    Parallel.withSpares(
        size(),
        2,
        (from, size, work) -> {
          column.copyTo(work[0], from, size);
          int bad = check.firstBad(work[0], size, work[1]);
          if (bad >= 0) {
            throw bad(name, from + bad, check);
          }
          System.arraycopy(work[0], 0, values, from, size);
        });
    return values;
  }

  /** The column, which must have no missing value. */
  public Column complete(String name) {
    Column column = column(name);
    for (int row = 0; row < size(); row++) {
      if (column.isMissing(row)) {
        throw bad(name, row, "every row needs one. Fill it in or remove the row.");
      }
    }
    return column;
  }

  /** The column as labels, or null if it is absent. */
  public Labels labels(String name) {
    Labels labels = has(name) ? Labels.of(complete(name)) : null;
    return labels != null && groups != null && name.equals("group")
        ? labels.within(groups)
        : labels;
  }

  public InputException bad(String name, int row, Check check) {
    return bad(name, row, "it must be " + check.rule + ". Correct the value or remove the row.");
  }

  public InputException bad(String name, int row, String rule) {
    Column column = column(name);
    Object value =
        column.isMissing(row)
            ? Double.NaN
            : column.type() == Column.Type.TEXT
                ? Text.quote(column.label(row))
                : (Object) column.number(row);
    return Refusal.of(
        "Column '" + name + "' of " + title + " is ",
        value,
        " in ",
        row(name, row),
        ", but ",
        rule);
  }

  public Row row(String name, int row) {
    return new Row(origin.applyAsInt(name, row));
  }
}
