package org.causalband.internal.data;

import java.nio.IntBuffer;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.internal.Draws;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Search;
import org.causalband.internal.Text;

/**
 * A column without missing values, read as labels.
 *
 * <p>Only labels in use are kept, and they are sorted, so codes do not depend on the order of the
 * rows or on how a host stores a factor.
 */
public record Labels(int[] codes, List<String> levels) {
  private static final int SAMPLED = 4096;

  // Shorter first, so that "9" comes before "10" as it does among numbers.
  private static final Comparator<String> NATURAL =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

  /** The labels of a column without missing values. */
  public static Labels of(Column column) {
    int[] codes = new int[column.size()];
    if (column.type() != Column.Type.TEXT) {
      return new Labels(codes, numbered(column, codes));
    }
    List<String> found = column.levels();
    column.copyTo(IntBuffer.wrap(codes), 0, codes.length);
    boolean[] used = new boolean[found.size()];
    for (int code : codes) {
      used[code] = true;
    }
    int[] present = Rows.where(used.length, code -> used[code]);
    List<String> labels = IntStream.of(present).mapToObj(found::get).toList();
    List<String> levels = labels.stream().distinct().sorted(NATURAL).toList();
    int[] positions = positions(labels, levels);
    int[] recoded = new int[used.length];
    for (int i = 0; i < present.length; i++) {
      recoded[present[i]] = positions[i];
    }
    return new Labels(Rows.take(recoded, codes), levels);
  }

  /** Fills in each row's place among the distinct numbers, and returns those as labels. */
  private static List<String> numbered(Column column, int[] codes) {
    double[] sampled = distinct(Rows.map(Draws.spread(codes.length, SAMPLED), column::number));
    // Groups are few, so a sample usually has them all, and no sort of every row is needed.
    double[] distinct = place(column, sampled, codes) ? sampled : distinct(column.toArray());
    if (distinct.length > sampled.length) {
      place(column, distinct, codes);
    }
    return Arrays.stream(distinct).mapToObj(Text::label).toList();
  }

  /** False if some value is not among the distinct ones. */
  private static boolean place(Column column, double[] distinct, int[] codes) {
    Search search = new Search(distinct);
    AtomicBoolean all = new AtomicBoolean(true);
    Parallel.blocks(
        codes.length,
        Parallel.PIECE,
        (from, to) -> {
          double[] block = new double[to - from];
          column.copyTo(block, from, block.length);
          for (int i = 0; i < block.length; i++) {
            block[i] += 0.0;
          }
          int[] places = new int[block.length];
          search.countBelow(block, block.length, places);
          for (int i = 0; i < block.length; i++) {
            if (places[i] == distinct.length || distinct[places[i]] != block[i]) {
              all.set(false);
              return;
            }
          }
          System.arraycopy(places, 0, codes, from, places.length);
        });
    return all.get();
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
    double[] sorted = Arrays.stream(values).map(value -> value + 0.0).toArray();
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
