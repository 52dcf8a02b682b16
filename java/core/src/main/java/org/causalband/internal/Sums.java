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

  public void add(Sums other) {
    add(other.sum);
    error += other.error;
  }

  public void add(double[] values, int from, int to) {
    Sums running = new Sums();
    running.sum = sum;
    running.error = error;
    // A local copy stays in registers.
    for (int i = from; i < to; i++) {
      running.add(values[i]);
    }
    sum = running.sum;
    error = running.error;
  }

  public double value() {
    return sum + error;
  }

  /**
   * For each k up to the length, the sum of the values from k on.
   *
   * <p>Tails rather than heads, because a small tail taken as the total less a head would lose its
   * digits, and the tail is what gamma multiplies.
   */
  public static double[] tails(double[] values) {
    int n = values.length;
    double[] tails = new double[n + 1];
    // Pieces are counted from the end, so a tail does not depend on what comes before it.
    Sums[] later = new Sums[Parallel.pieces(n, Parallel.PIECE) + 1];
    later[0] = new Sums();
    Parallel.ranges(
        n,
        (near, far) ->
            later[near / Parallel.PIECE + 1] = of(values, n - far, far == n ? 0 : n - near));
    for (int piece = 1; piece < later.length; piece++) {
      later[piece].add(later[piece - 1]);
    }
    Parallel.ranges(
        n, (near, far) -> later[near / Parallel.PIECE].run(values, n - far, n - near, tails));
    return tails;
  }

  private void run(double[] values, int from, int to, double[] tails) {
    Sums running = new Sums();
    running.add(this);
    for (int i = to - 1; i >= from; i--) {
      running.add(values[i]);
      tails[i] = running.value();
    }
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
    total.add(values, from, to);
    return total;
  }

  /** Kish's effective number of equal weights. */
  public static double effectiveSize(double[] weights) {
    double total = over(weights.length, i -> weights[i]);
    // Shares, since squares of raw weights could overflow or vanish.
    return total == 0
        ? 0
        : 1 / over(weights.length, i -> (weights[i] / total) * (weights[i] / total));
  }
}
