package org.causalband.internal.kernel;

import java.util.function.DoublePredicate;

/** Finds where a finding is lost, for the cases that have no closed form. */
public final class Inversion {
  private static final double MOST_GAMMA = 1e15;

  private Inversion() {}

  /** The smallest alpha that passes, to about 1e-13; 1 if none does. */
  public static double smallestAlpha(DoublePredicate passes) {
    double low = 0;
    double high = 1 - 1e-9;
    if (!passes.test(high)) {
      return 1;
    }
    while (high - low > 1e-13) {
      double middle = (low + high) / 2;
      if (passes.test(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  /**
   * What {@link #smallestAlpha(DoublePredicate)} finds if the answer is known, to the last digit.
   */
  public static double smallestAlpha(double least) {
    double low = 0;
    double high = 1 - 1e-9;
    if (least > high) {
      return 1;
    }
    while (high - low > 1e-13) {
      double middle = (low + high) / 2;
      // By masks, since each branch would be a coin toss.
      long fails = Double.doubleToRawLongBits(middle - least) >> 63;
      long bits = Double.doubleToRawLongBits(middle);
      high = Double.longBitsToDouble((Double.doubleToRawLongBits(high) & fails) | (bits & ~fails));
      low = Double.longBitsToDouble((bits & fails) | (Double.doubleToRawLongBits(low) & ~fails));
    }
    return high;
  }

  /** The largest gamma that passes, to a relative 1e-12. Gamma 1 is known to pass. */
  public static double largestGamma(DoublePredicate passes) {
    double low = 1;
    double high = 2;
    for (; passes.test(high); high *= high) {
      if (high > MOST_GAMMA) {
        return Double.POSITIVE_INFINITY;
      }
      low = high;
    }
    while (high - low > 1e-12 * low) {
      double middle = Math.sqrt(low * high);
      if (passes.test(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
