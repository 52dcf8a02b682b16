package org.causalband.internal.data;

import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * A column without missing values, read as labels.
 *
 * <p>Only labels in use are kept, and they are sorted, so codes do not depend on the order of the
 * rows or on how a host stores a factor.
 */
public record Labels(int[] codes, List<String> levels) {
  // Shorter first, so that "9" comes before "10" as it does among numbers.
  private static final Comparator<String> NATURAL =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

  public static Labels of(Column column) {
    double[] values = column.toArray();

    Arrays.setAll(values, row -> values[row] + 0.0);
    double[] distinct = distinct(values);
    boolean text = column.type() == Column.Type.TEXT;
    List<String> found =
        Arrays.stream(distinct)
            .mapToObj(value -> text ? column.levels().get((int) value) : Text.label(value))
            .toList();
    List<String> levels = text ? found.stream().distinct().sorted(NATURAL).toList() : found;
    int[] positions = positions(found, levels);
    int[] codes = new int[values.length];
    Arrays.setAll(codes, row -> positions[Arrays.binarySearch(distinct, values[row])]);
    return new Labels(codes, levels);
  }

  /** For each label, its position among {@code levels}, or -1. */
  public static int[] positions(List<String> labels, List<String> levels) {
    Map<String, Integer> known = new HashMap<>();
    levels.forEach(level -> known.put(level, known.size()));
    return labels.stream()
        .mapToInt(
            label ->
                known.containsKey(label) ? known.get(label) : known.getOrDefault(serial(label), -1))
        .toArray();
  }

  /**
   * A day, month or quarter as its number since 1970, which is how calibrations that 0.1.0 saved
   * label R's dates and pandas's periods; null for any other label.
   */
  private static String serial(String label) {
    try {
      if (label.matches("[0-9]{4}Q[1-4]")) {
        int years = Integer.parseInt(label.substring(0, 4)) - 1970;
        return String.valueOf(4 * years + (label.charAt(5) - '1'));
      }
      return String.valueOf(
          label.length() == "1970-01".length()
              ? YearMonth.of(1970, 1).until(YearMonth.parse(label), ChronoUnit.MONTHS)
              : LocalDate.parse(label).toEpochDay());
    } catch (DateTimeParseException e) {
      return null;
    }
  }

  private static double[] distinct(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int count = 0;
    for (double value : sorted) {
      if (count == 0 || value != sorted[count - 1]) {
        sorted[count++] = value;
      }
    }
    return Arrays.copyOf(sorted, count);
  }

  public int count() {
    return levels.size();
  }

  public String label(int row) {
    return levels.get(codes[row]);
  }

  /** For each label, those of {@code rows} that have it. */
  public int[][] split(int[] rows) {
    return Rows.partition(rows, count(), row -> codes[row]);
  }

  /** The rows of each label, with the labels in order of first appearance. */
  public int[][] members() {
    int[][] members = split(Rows.all(codes.length));
    Arrays.sort(members, Comparator.comparingInt(rows -> rows[0]));
    return members;
  }

  /** The same rows, coded by a longer list that has all of these labels. */
  Labels within(List<String> all) {
    return new Labels(Rows.take(positions(levels, all), codes), all);
  }

  public Column column() {
    return Column.of(codes, levels);
  }
}
