package org.causalband.internal.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.internal.Draws;
import org.causalband.internal.Text;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.MissingCodes;
import org.causalband.internal.data.Predictions;

/**
 * Signs that a user's own predictions are not what their columns say. A workflow needs none of
 * these, since it names the columns itself.
 */
public final class FrameChecks {
  // Boosters give probabilities in single precision.
  private static final double ROUNDING = 1e-6;

  // Crossing that this many rows of a larger frame do not show is too rare to matter.
  private static final int SCREENED = 1 << 13;

  private FrameChecks() {}

  /** Refuses predictions that can only have been misread. */
  public static void require(CalibrationRows rows) {
    for (Arm arm : Arm.values()) {
      if (holdsClassProbabilities(rows, arm)) {
        throw new InputException(classProbabilities(arm));
      }
    }
  }

  /** What looks doubtful. A saved calibration was not refused, so it is warned of everything. */
  public static List<String> warnings(CalibrationRows rows) {
    List<String> warnings = new ArrayList<>();
    if (Arrays.stream(rows.predictions).allMatch(p -> p.lo() == null && p.hi() == null)) {
      warnings.add(
          "The calibration frame has no predictions, so it can give no interval. Add a mean for"
              + " each arm ('mu0', 'mu1') or quantiles ('lo0', 'hi0', 'lo1', 'hi1'), under exactly"
              + " those names; prediction_frame() names them.");
      return warnings;
    }
    boolean crosses = crosses(rows);
    for (Arm arm : Arm.values()) {
      if (holdsClassProbabilities(rows, arm)) {
        warnings.add(classProbabilities(arm));
      } else if (crosses && hasBothQuantiles(rows, arm)) {
        warnIfCrossed(rows, arm, warnings);
      }
    }
    warnings.addAll(MissingCodes.warnings("The outcome", Column.of(rows.y)));
    if (rows.options.outcomeType().isEmpty()
        && rows.options.level() == Level.UNIT
        && isZeroOne(rows.y)
        && Arrays.stream(rows.y).anyMatch(y -> y != rows.y[0])) {
      warnings.add(
          "Every outcome is 0 or 1, but it is treated as continuous, so intervals will hold effects"
              + " that are impossible. Set outcome_type to 'binary', or to 'continuous' if that is"
              + " meant.");
    }
    return warnings;
  }

  /** One quick pass, since most frames have nothing to count. */
  private static boolean crosses(CalibrationRows rows) {
    for (int row : Draws.spread(rows.size, SCREENED)) {
      if (rows.lo[row] > rows.hi[row]) {
        return true;
      }
    }
    return false;
  }

  private static boolean isZeroOne(double[] values) {
    return Arrays.stream(values).allMatch(value -> value == 0 || value == 1);
  }

  private static boolean hasBothQuantiles(CalibrationRows rows, Arm arm) {
    Predictions names = rows.predictions[arm.ordinal()];
    return names.lo() != null && names.hi() != null && !names.isMean();
  }

  /** A 0/1 outcome's quantiles may be 0 and 1 in every row, which also add up to 1. */
  private static boolean holdsClassProbabilities(CalibrationRows rows, Arm arm) {
    if (!hasBothQuantiles(rows, arm) || !isZeroOne(rows.y)) {
      return false;
    }
    boolean varies = false;
    for (int row = 0; row < rows.size; row++) {
      if (rows.arms[row] == arm.ordinal()) {
        double lo = rows.lo[row];
        if (lo < 0 || lo > 1 || Math.abs(lo + rows.hi[row] - 1) > ROUNDING) {
          return false;
        }
        varies |= lo > ROUNDING && lo != rows.hi[row];
      }
    }
    return varies;
  }

  private static String classProbabilities(Arm arm) {
    return "The two predictions for "
        + Arms.describe(arm)
        + " add up to 1 in every row, so they are the probabilities of the two classes, and not a"
        + " low and a high quantile. Pass only the probability that the outcome is 1, such as"
        + " predict_proba(X)[:, 1], as 'pred"
        + arm.ordinal()
        + "' or '"
        + Arms.column(arm, "mu")
        + "', and set outcome_type to 'binary'.";
  }

  private static void warnIfCrossed(CalibrationRows rows, Arm arm, List<String> warnings) {
    int crossed = 0;
    int all = 0;
    for (int row = 0; row < rows.size; row++) {
      int own = 1 - (rows.arms[row] ^ arm.ordinal());
      all += own;
      crossed += rows.lo[row] > rows.hi[row] ? own : 0;
    }
    if (crossed > 0) {
      warnings.add(
          "The low quantile is above the high one in "
              + Text.count(crossed)
              + " of the "
              + Text.count(all, "calibration row")
              + " of "
              + Arms.describe(arm)
              + ". Coverage still holds, but intervals may be wide or empty. Check that the two"
              + " columns are a low and a high quantile, in that order; if so, sort each row's"
              + " pair, for the units too.");
    }
  }
}
