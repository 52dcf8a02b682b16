package org.causalband;

import java.util.function.DoublePredicate;
import org.causalband.internal.Rows;

/** Finds where a finding is lost, for the cases that have no closed form. */
final class Inversion {
  private static final double MOST_GAMMA = 1e15;
  // 1.01 to this power is about MOST_GAMMA.
  private static final int MOST_STEPS = 3472;

  private Inversion() {}

  /** The smallest alpha that passes, to about 1e-13; 1 if none does. */
  static double smallestAlpha(DoublePredicate passes) {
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

  /** The largest gamma that passes, to a relative 1e-12. Gamma 1 is known to pass. */
  static double largestGamma(DoublePredicate passes) {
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

  /** The last gamma on the PAC grid that passes. Gamma 1 is known to pass. */
  static double largestGridGamma(DoublePredicate passes) {
    // Each step that is reached costs a threshold, so the search climbs in short strides.
    int stride = 16;
    int high = stride;
    for (; passes.test(PacBound.gridGamma(high)); high += stride) {
      if (high > MOST_STEPS) {
        return Double.POSITIVE_INFINITY;
      }
    }
    int lost =
        Rows.firstPassing(high - stride + 1, high, step -> !passes.test(PacBound.gridGamma(step)));
    return PacBound.gridGamma(lost - 1);
  }
}
