package org.causalband.internal.calibration;

import java.util.Arrays;
import java.util.List;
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
    Moments[] pieces = new Moments[Parallel.pieces(sample.size, Parallel.PIECE)];
    Moments all = new Moments(0, 0, 0, 0);
    Arrays.fill(pieces, all);
    Parallel.blocks(
        sample.size,
        Parallel.PIECE,
        (from, to) ->
            pieces[from / Parallel.PIECE] =
                pieces[from / Parallel.PIECE].plus(scan(sample, input, options, from, to)));
    for (Moments piece : pieces) {
      all = all.plus(piece);
    }
    return new Overlap(all.squares == 0, CalibrationWarnings.of(sample, all, options));
  }

  /** Sums of the propensity less the first row's, so that a constant gives exact zeros. */
  record Moments(double treated, double sum, double treatedSum, double squares) {
    Moments plus(Moments other) {
      return new Moments(
          treated + other.treated,
          sum + other.sum,
          treatedSum + other.treatedSum,
          squares + other.squares);
    }
  }

  private static Moments scan(
      CalibrationRows sample, Input input, CalibrationOptions options, int from, int to) {
    double treated = 0;
    double sum = 0;
    double treatedSum = 0;
    double squares = 0;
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
      double step = propensity - first;
      treated += arm;
      sum += step;
      treatedSum += arm * step;
      squares += step * step;
    }
    return new Moments(treated, sum, treatedSum, squares);
  }
}
