package org.causalband.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** Lists of row numbers. */
public final class Rows {
  private Rows() {}

  public static int[] all(int count) {
    return range(0, count);
  }

  public static int[] range(int from, int to) {
    int[] rows = new int[to - from];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = from + i;
    }
    return rows;
  }

  public static int[] filter(int[] rows, IntPredicate keep) {
    return Arrays.stream(rows).filter(keep).toArray();
  }

  /** The rows whose code is {@code code}, in order. */
  public static int[] withCode(byte[] codes, int code) {
    int[] starts = new int[Parallel.pieces(codes.length, Parallel.PIECE) + 1];
    Parallel.ranges(
        codes.length,
        (from, to) -> starts[from / Parallel.PIECE + 1] = count(codes, code, from, to));
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] rows = new int[starts[starts.length - 1]];
    Parallel.ranges(
        codes.length,
        (from, to) -> {
          int end = starts[from / Parallel.PIECE + 1];
          // Arms come in no order, so every row is written and only a match moves on.
          for (int row = from, at = starts[from / Parallel.PIECE]; at < end; row++) {
            rows[at] = row;
            at += matches(codes[row], code);
          }
        });
    return rows;
  }

  public static int count(byte[] codes, int code, int from, int to) {
    int count = 0;
    for (int row = from; row < to; row++) {
      count += matches(codes[row], code);
    }
    return count;
  }

  private static int matches(byte small, int code) {
    return ((small ^ code) - 1) >>> 31;
  }

  /** Deals rows into {@code parts} lists, keeping their order. */
  public static int[][] partition(int[] rows, int parts, IntUnaryOperator partOf) {
    int[] sizes = new int[parts];
    for (int row : rows) {
      sizes[partOf.applyAsInt(row)]++;
    }
    int[][] dealt = new int[parts][];
    Arrays.setAll(dealt, part -> new int[sizes[part]]);
    for (int i = rows.length - 1; i >= 0; i--) {
      int part = partOf.applyAsInt(rows[i]);
      dealt[part][--sizes[part]] = rows[i];
    }
    return dealt;
  }

  public static int[] take(int[] values, int[] rows) {
    int[] taken = new int[rows.length];
    Arrays.setAll(taken, i -> values[rows[i]]);
    return taken;
  }

  public static double[] take(double[] values, int[] rows) {
    return map(rows, row -> values[row]);
  }

  public static double[] map(int[] rows, IntToDoubleFunction value) {
    double[] values = new double[rows.length];
    Arrays.setAll(values, i -> value.applyAsDouble(rows[i]));
    return values;
  }

  public static void put(double[] values, int[] rows, double[] target) {
    for (int i = 0; i < rows.length; i++) {
      target[rows[i]] = values[i];
    }
  }

  public static int[] concat(int[] first, int[] second) {
    int[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  public static double[] filled(int count, double value) {
    double[] values = new double[count];
    Arrays.fill(values, value);
    return values;
  }

  /** The first k from {@code from} to {@code to} that passes; {@code to} is taken to pass. */
  public static int firstPassing(int from, int to, IntPredicate passes) {
    while (from < to) {
      int middle = (from + to) >>> 1;
      if (passes.test(middle)) {
        to = middle;
      } else {
        from = middle + 1;
      }
    }
    return from;
  }
}
