package org.causalband;

import java.util.function.ToIntBiFunction;
import org.causalband.InputException.Row;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * A frame as it is being read: every look-up and range check, with errors that point at the
 * caller's own rows.
 *
 * @param title what the caller knows the table as, such as "the units"
 * @param origin for a column and a row of this frame, the caller's row
 */
record Input(PredictionFrame frame, String title, ToIntBiFunction<String, Integer> origin) {
  static final String CALIBRATION = "the calibration frame";
  static final String UNITS = "the units";

  Input(PredictionFrame frame, String title) {
    this(frame, title, (name, row) -> row);
  }

  int size() {
    return frame.size();
  }

  boolean has(String name) {
    return frame.columns().containsKey(name);
  }

  /** The column, or null. */
  Column optional(String name) {
    return frame.columns().get(name);
  }

  Column column(String name) {
    if (!has(name)) {
      throw InputException.of(
          "Column '" + name + "' is missing from " + title + ", and this call needs it. ",
          name.equals("propensity")
              ? "Add P(treated given x); for a trial, its constant probability of treatment."
              : "Add it under exactly that name.");
    }
    return optional(name);
  }

  Column numbers(String name) {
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

  /** Reads and checks a block of a column; see {@link Column#read}. */
  void read(
      String name, Check check, int[] rows, int from, int size, double[] into, double[] spare) {
    numbers(name).read(rows, from, size, into);
    int bad = check.firstBad(into, size, spare);
    if (bad >= 0) {
      throw bad(name, rows == null ? from + bad : rows[from + bad], check);
    }
  }

  /** A checked copy of a whole column. */
  double[] values(String name, Check check) {
    return copy(name, check, new double[size()]);
  }

  /** The same, into an array that is then returned. */
  double[] copy(String name, Check check, double[] values) {
    Column column = numbers(name);
    Parallel.withSpares(
        size(),
        2,
        (from, size, work) -> {
          column.read(null, from, size, work[0]);
          int bad = check.firstBad(work[0], size, work[1]);
          if (bad >= 0) {
            throw bad(name, from + bad, check);
          }
          System.arraycopy(work[0], 0, values, from, size);
        });
    return values;
  }

  /** The column, which must have no missing value. */
  Column complete(String name) {
    Column column = column(name);
    for (int row = 0; row < size(); row++) {
      if (column.isMissing(row)) {
        throw bad(name, row, "every row needs one. Fill it in or remove the row.");
      }
    }
    return column;
  }

  /** The column as labels, or null if it is absent. */
  Labels labels(String name) {
    return has(name) ? Labels.of(complete(name)) : null;
  }

  InputException bad(String name, int row, Check check) {
    return bad(name, row, "it must be " + check.rule + ". Correct the value or remove the row.");
  }

  InputException bad(String name, int row, String rule) {
    Column column = column(name);
    Object value =
        column.isMissing(row)
            ? Double.NaN
            : column.type() == Column.Type.TEXT
                ? Text.quote(column.label(row))
                : (Object) column.number(row);
    return InputException.of(
        "Column '" + name + "' of " + title + " is ",
        value,
        " in ",
        row(name, row),
        ", but ",
        rule);
  }

  Row row(String name, int row) {
    return new Row(origin.applyAsInt(name, row));
  }
}
