package org.causalband.internal;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** A compensated sum (Knuth's two-sum), and what is built on it. */
public final class Sums {
  private double sum;
  private double error;

  public void add(double value) {
    double next = sum + value;
    double taken = next - sum;
    error += (sum - (next - taken)) + (value - taken);
    sum = next;
  }

  public double value() {
    return sum + error;
  }

  /**
   * Replaces each value by the sum of itself and all that follow.
   *
   * <p>Tails rather than heads, because a small tail taken as the total less a head would lose its
   * digits, and the tail is what gamma multiplies.
   */
  public static void tailsInPlace(double[] values) {
    int pieces = Parallel.pieces(values.length, Parallel.PIECE);
    Sums[] later = new Sums[pieces];
    later[pieces - 1] = new Sums();
    Parallel.each(
        pieces - 1,
        piece -> {
          int from = (piece + 1) * Parallel.PIECE;
          later[piece] = of(values, from, Math.min(values.length, from + Parallel.PIECE));
        });
    for (int piece = pieces - 2; piece >= 0; piece--) {
      later[piece].add(later[piece + 1].sum);
      later[piece].error += later[piece + 1].error;
    }
    Parallel.ranges(
        values.length,
        (from, to) -> {
          Sums running = new Sums();
          running.sum = later[from / Parallel.PIECE].sum;
          running.error = later[from / Parallel.PIECE].error;
          for (int i = to - 1; i >= from; i--) {
            running.add(values[i]);
            values[i] = running.value();
          }
        });
  }

  /** The sum of {@code term(i)} for i below {@code count}. */
  public static double over(int count, IntToDoubleFunction term) {
    Sums total = new Sums();
    for (int i = 0; i < count; i++) {
      total.add(term.applyAsDouble(i));
    }
    return total.value();
  }

  /** The sum or the mean, with the same bits in any order. Sorts {@code values}. */
  public static double pool(double[] values, boolean total) {
    Arrays.sort(values);
    int n = values.length;
    if (!total && values[0] == values[n - 1]) {
      return values[0];
    }
    return of(values, 0, n).value() / (total ? 1 : n);
  }

  /** The quantile of sorted values by linear interpolation; infinite values are allowed. */
  public static double quantile(double[] sorted, double level) {
    if (sorted.length == 0) {
      return Double.NaN;
    }
    double place = level * (sorted.length - 1);
    int below = (int) place;
    double share = place - below;
    if (share == 0 || sorted[below] == sorted[below + 1]) {
      return sorted[below];
    }
    return (1 - share) * sorted[below] + share * sorted[below + 1];
  }

  private static Sums of(double[] values, int from, int to) {
    Sums total = new Sums();
    for (int i = from; i < to; i++) {
      total.add(values[i]);
    }
    return total;
  }
}
