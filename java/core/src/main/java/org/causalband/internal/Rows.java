package org.causalband.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** Lists of row numbers. */
public final class Rows {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
  private static final long ONES = 0x0101010101010101L;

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
    int[] kept = new int[rows.length];
    int count = 0;
    for (int row : rows) {
      kept[count] = row;
      count += keep.test(row) ? 1 : 0;
    }
    return Arrays.copyOf(kept, count);
  }

  /** The rows below {@code count} that pass, in order. They are tested on all cores. */
  public static int[] where(int count, IntPredicate passes) {
    byte[] passed = new byte[count];
    Parallel.blocks(
        count,
        Parallel.PIECE,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            passed[row] = (byte) (passes.test(row) ? 1 : 0);
          }
        });
    return withCode(passed, 1);
  }

  /** The rows whose code is {@code code}, in order. */
  public static int[] withCode(byte[] codes, int code) {
    int[] starts = new int[Parallel.pieces(codes.length, Parallel.BLOCK) + 1];
    Parallel.blocks(
        codes.length,
        8 * Parallel.PIECE,
        (from, to) -> starts[from / Parallel.BLOCK + 1] = count(codes, code, from, to));
    for (int block = 1; block < starts.length; block++) {
      starts[block] += starts[block - 1];
    }
    int[] rows = new int[starts[starts.length - 1]];
    Parallel.blocks(
        codes.length,
        Parallel.PIECE,
        (from, to) -> {
          int end = starts[from / Parallel.BLOCK + 1];
          // Arms come in no order, so every row is written and only a match moves on.
          for (int row = from, at = starts[from / Parallel.BLOCK]; row < to && at < end; row++) {
            rows[at] = row;
            at += matches(codes[row], code);
          }
        });
    return rows;
  }

  /** Counts a code among codes from 0 to 3, eight at a time. */
  public static int count(byte[] codes, int code, int from, int to) {
    int count = 0;
    int row = from;
    for (; row + 8 <= to; row += 8) {
      long differences = (long) WORDS.get(codes, row) ^ (ONES * code);
      count += 8 - Long.bitCount((differences | differences >>> 1) & ONES);
    }
    for (; row < to; row++) {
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
    Parallel.blocks(
        rows.length,
        4 * Parallel.PIECE,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            taken[i] = values[rows[i]];
          }
        });
    return taken;
  }

  public static double[] take(double[] values, int[] rows) {
    double[] taken = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      taken[i] = values[rows[i]];
    }
    return taken;
  }

  /** The values at positions that are held as doubles, as a sort's tags are. */
  public static double[] gather(double[] values, double[] positions) {
    double[] gathered = new double[positions.length];
    Parallel.blocks(
        positions.length,
        Parallel.PIECE,
        (from, to) -> {
          for (int k = from; k < to; k++) {
            gathered[k] = values[(int) positions[k]];
          }
        });
    return gathered;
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
