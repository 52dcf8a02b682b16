package org.causalband.internal;

/**
 * Counts the sorted values that lie strictly below each of a block of queries.
 *
 * <p>A table over the values' range narrows each search to a few neighbours. The searches of a
 * block then advance together and without branches, so their cache misses overlap. The values hold
 * no negative zero.
 */
public final class Search {
  private static final int PER_CELL = 2;
  private static final long INFINITY_BITS = 0x7ffL << 52;

  private final double[] values;
  private final double least;
  private final double cellsPerUnit;
  // For each cell, the number of values in earlier ones.
  private final int[] starts;

  public Search(double[] values) {
    this.values = values;
    int n = values.length;
    int cells = n / PER_CELL + 1;
    // The extremes are left to the end cells, or one outlier would crowd all else into one.
    int trimmed = Math.min(n / 4, 64);
    double range = n == 0 ? 0 : values[n - 1 - trimmed] - values[trimmed];
    boolean spread = Double.isFinite(range) && Double.isFinite(cells / range);
    least = spread ? values[trimmed] : 0;
    cellsPerUnit = spread ? cells / range : 1;
    starts = new int[cells + 1];
    for (int k = 0; k < n; k++) {
      starts[cell(values[k]) + 1] = k + 1;
    }
    for (int cell = 1; cell <= cells; cell++) {
      starts[cell] = Math.max(starts[cell], starts[cell - 1]);
    }
  }

  private int cell(double value) {
    return Math.max(0, Math.min(starts.length - 2, (int) ((value - least) * cellsPerUnit)));
  }

  /** Fills in the counts of the first {@code size} queries. */
  public void countBelow(double[] queries, int size, int[] counts) {
    int span = 0;
    for (int i = 0; i < size; i++) {
      int cell = cell(queries[i]);
      counts[i] = starts[cell];
      span = Math.max(span, starts[cell + 1] - starts[cell]);
    }
    for (int i = 0; i < size; i++) {
      counts[i] = Math.min(counts[i], values.length - span);
    }
    for (int width = span; width > 0; width /= 2) {
      step(values, (width + 1) / 2, queries, size, counts);
    }
  }

  private static void step(double[] values, int probe, double[] queries, int size, int[] counts) {
    for (int i = 0; i < size; i++) {
      int count = counts[i];
      counts[i] = count + (probe & below(values[count + probe - 1], queries[i]));
    }
  }

  /**
   * All ones if {@code value < query}, else zero. The JIT would turn a comparison into a branch.
   */
  public static int below(double value, double query) {
    long difference = Double.doubleToRawLongBits(value - query);
    // Equal infinities give NaN, whose sign means nothing and whose bits lie above infinity's.
    long isNumber = (difference & Long.MAX_VALUE) - INFINITY_BITS - 1;
    return (int) ((difference & isNumber) >> 63);
  }
}
