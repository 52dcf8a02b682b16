package org.causalband.internal.calibration;

import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Side;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Sides;

/** The scores and the odds of calibration rows, on one side and for one arm. */
final class RowScores {
  private final double[] y;
  private final double[] lo;
  private final double[] hi;
  private final double[] scale;
  private final double[] propensity;
  private final double[] mass;
  private final CalibrationOptions options;
  private final Arm arm;
  private final Side side;

  RowScores(CalibrationRows sample, Arm arm, Side side) {
    y = sample.y;
    lo = sample.lo;
    hi = sample.hi;
    scale = sample.scale;
    propensity = sample.propensity;
    mass = sample.mass;
    options = sample.options;
    this.arm = arm;
    this.side = side;
  }

  double score(int row) {
    double score = Sides.score(side, lo[row] - y[row], y[row] - hi[row]);
    return scale == null ? score : score / scale[row] + 0.0;
  }

  /**
   * The scores of {@code rows[from]} and on, in loops that vectorise.
   *
   * @param rows ascending
   * @param work two spare arrays
   */
  void score(int[] rows, int from, int size, double[][] work, double[] scores) {
    gather(y, rows, from, size, scores);
    if (side.hasLower()) {
      gather(lo, rows, from, size, work[0]);
    }
    if (side.hasUpper()) {
      gather(hi, rows, from, size, work[1]);
    }
    Sides.scores(side, work[0], work[1], scores, size, scores);
    for (int i = 0; scale != null && i < size; i++) {
      scores[i] /= scale[rows[from + i]];
    }
    for (int i = 0; i < size; i++) {
      scores[i] += 0.0;
    }
  }

  /** The same for their odds. */
  void odds(int[] rows, int from, int size, double[] odds) {
    gather(propensity, rows, from, size, odds);
    for (int i = 0; options.clipPropensity() > 0 && i < size; i++) {
      odds[i] = Arms.clip(options, odds[i]);
    }
    Arms.toOdds(arm, odds, size);
    for (int i = 0; mass != null && i < size; i++) {
      odds[i] *= mass[rows[from + i]];
    }
  }

  private static void gather(double[] values, int[] rows, int from, int size, double[] into) {
    if (rows[from + size - 1] - rows[from] == size - 1) {
      System.arraycopy(values, rows[from], into, 0, size);
    } else {
      for (int i = 0; i < size; i++) {
        into[i] = values[rows[from + i]];
      }
    }
  }
}
