package org.causalband.internal.data;

import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Population;

/** The names and the arithmetic that go with an {@link Arm}. */
public final class Arms {
  private Arms() {}

  /** The arm's column with this stem, such as {@code lo1} for {@code lo}. */
  public static String column(Arm arm, String stem) {
    return stem + arm.ordinal();
  }

  public static Population members(Arm arm) {
    return arm == Arm.TREATED ? Population.TREATED : Population.CONTROL;
  }

  /** The odds of the other arm, given P(treated). */
  public static double odds(Arm arm, double propensity) {
    return arm == Arm.TREATED ? (1 - propensity) / propensity : propensity / (1 - propensity);
  }

  /** Turns propensities into odds. The choice of arm is outside the loops, so they vectorise. */
  public static void toOdds(Arm arm, double[] values, int size) {
    if (arm == Arm.TREATED) {
      for (int i = 0; i < size; i++) {
        // Adding zero turns a propensity of -0 into 0, whose odds are +Inf.
        values[i] = (1 - values[i]) / (values[i] + 0.0);
      }
    } else {
      for (int i = 0; i < size; i++) {
        values[i] = values[i] / (1 - values[i]);
      }
    }
  }

  /** The propensity as it is used: clipped, if the options ask for that. */
  public static double clip(CalibrationOptions options, double propensity) {
    double limit = options.clipPropensity();
    return limit == 0 ? propensity : Math.min(1 - limit, Math.max(limit, propensity));
  }

  public static String describe(Arm arm) {
    return arm == Arm.TREATED ? "the treated arm (arm 1)" : "the control arm (arm 0)";
  }
}
