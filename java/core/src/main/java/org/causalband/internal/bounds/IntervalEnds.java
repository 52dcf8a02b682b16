package org.causalband.internal.bounds;

import org.causalband.internal.Faults;

/** Turns predictions and thresholds into the ends of intervals. */
final class IntervalEnds {
  // Outcomes are seldom recorded with more than nine decimals.
  private static final double DECIMALS = 1e9;

  private IntervalEnds() {}

  /** Ends on the side of {@code sign}. */
  static void extend(
      double sign,
      double[] predictions,
      double[] reaches,
      double[] spare,
      int from,
      int to,
      double[] ends) {
    for (int i = from; i < to; i++) {
      ends[i] = predictions[i] + sign * reaches[i] + 0.0;
    }
    for (int i = from; i < to; i++) {
      spare[i] = Faults.ifNegative(gapToRound(ends[i], noise(predictions[i], reaches[i])));
    }
    boolean anyNearRound = Faults.any(spare, from, to);
    for (int i = from; anyNearRound && i < to; i++) {
      if (spare[i] > 0) {
        ends[i] = sign * reach(sign * predictions[i], reaches[i]) + 0.0;
      }
    }
  }

  private static double noise(double prediction, double reach) {
    return 0x1p-51 * (Math.abs(prediction) + Math.abs(reach));
  }

  /** Positive if no round number lies within the noise. */
  private static double gapToRound(double end, double noise) {
    return Math.abs(Math.rint(end * DECIMALS) - end * DECIMALS) - 2 * DECIMALS * noise;
  }

  /**
   * A prediction plus a reach, moved up to a round number that it misses by rounding alone.
   *
   * <p>In doubles {@code hi + (y - hi)} can be just under y. With counts or scales, where many
   * outcomes tie with the threshold, the interval would then leave all of them out.
   */
  static double reach(double prediction, double reach) {
    double end = prediction + reach;
    double noise = noise(prediction, reach);
    if (gapToRound(end, noise) <= 0) {
      double round = Math.rint(end * DECIMALS) / DECIMALS;
      return round > end && round - end <= noise ? round + 0.0 : end;
    }
    return end;
  }
}
