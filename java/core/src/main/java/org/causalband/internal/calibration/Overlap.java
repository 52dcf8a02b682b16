package org.causalband.internal.calibration;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.internal.Parallel;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;

/**
 * What one pass over a sample shows: whether its arms overlap, and what looks doubtful.
 *
 * @param constant whether every row has the same propensity, as in a simple trial
 */
record Overlap(boolean constant, List<String> warnings) {
  // Below this chance of a row's own arm, its weight is infinite for all purposes.
  private static final double IMPOSSIBLE = 1e-290;
  // A look-up, since converting an int stalls the loop.
  private static final double[] ARMS = {0, 1};

  static Overlap of(CalibrationRows sample, Input input, CalibrationOptions options) {
    AtomicBoolean varies = new AtomicBoolean();
    Parallel.blocks(
        sample.size,
        Parallel.PIECE,
        (from, to) -> {
          if (scan(sample, input, options, from, to) > 0) {
            varies.set(true);
          }
        });
    return new Overlap(!varies.get(), CalibrationWarnings.of(sample, options));
  }

  /** Refuses an impossible row, and adds up how far the propensities are from the first. */
  private static double scan(
      CalibrationRows sample, Input input, CalibrationOptions options, int from, int to) {
    double distance = 0;
    double first = sample.propensity[0];
    for (int row = from; row < to; row++) {
      double arm = ARMS[sample.arms[row] & 1];
      double propensity = sample.propensity[row];
      if (Math.abs(1 - arm - propensity) < IMPOSSIBLE && options.clipPropensity() == 0) {
        throw input.bad(
            "propensity",
            row,
            "that row is in "
                + Arms.describe(Arm.values()[sample.arms[row]])
                + ", so its weight is infinite: the arms do not overlap there. Use a smoother"
                + " propensity model, keep to units that could have had either treatment, or set"
                + " clip_propensity and give up the guarantee.");
      }
      distance += Math.abs(propensity - first);
    }
    return distance;
  }
}
