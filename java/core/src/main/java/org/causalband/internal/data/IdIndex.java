package org.causalband.internal.data;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * The ids, or the cluster labels, of some calibration rows. The number 7 and the text "7" match.
 */
public final class IdIndex {
  private static final Pattern EXPONENT = Pattern.compile("[0-9](\\.[0-9]+)?e\\+[0-9]{2}");

  private final Column column;
  private final int[] rows;
  private double[] numbers;
  private Set<String> labels;

  public IdIndex(Column column, int[] rows) {
    this.column = column;
    this.rows = rows;
  }

  /** The distinct labels in the chosen rows of {@code other} that are here too. */
  public List<String> among(Column other, IntPredicate chosen) {
    IntPredicate here;
    if (column.type() == Column.Type.TEXT || other.type() == Column.Type.TEXT) {
      Set<String> known = labels();
      here = row -> known.contains(plain(other.label(row)));
    } else {
      double[] known = numbers();
      here = row -> Arrays.binarySearch(known, other.number(row) + 0.0) >= 0;
    }
    return IntStream.range(0, other.size())
        .filter(chosen.and(here))
        .mapToObj(other::label)
        .distinct()
        .toList();
  }

  /** A label that several rows of the column share, or null. */
  public static String repeated(Column column) {
    double[] values = column.toArray();
    Arrays.parallelSort(values);
    for (int i = 1; i < values.length; i++) {
      if (values[i] == values[i - 1]) {
        return column.type() == Column.Type.TEXT
            ? column.levels().get((int) values[i])
            : Text.label(values[i]);
      }
    }
    return null;
  }

  /** R writes the number 100000 as "1e+05". */
  private static String plain(String label) {
    return label.contains("e+") && EXPONENT.matcher(label).matches()
        ? Text.label(Double.parseDouble(label))
        : label;
  }

  private synchronized double[] numbers() {
    if (numbers == null) {
      numbers = Rows.map(rows, row -> column.number(row) + 0.0);
      Arrays.sort(numbers);
    }
    return numbers;
  }

  private synchronized Set<String> labels() {
    if (labels == null) {
      labels =
          new HashSet<>(IntStream.of(rows).mapToObj(column::label).map(IdIndex::plain).toList());
    }
    return labels;
  }
}
