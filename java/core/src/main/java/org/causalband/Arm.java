package org.causalband;

/** One of the two treatments. */
public enum Arm {
  /** Arm 0, whose outcome is Y(0). */
  CONTROL,
  /** Arm 1, whose outcome is Y(1). */
  TREATED;

  /** The arm's column with this stem, such as {@code lo1} for {@code lo}. */
  String column(String stem) {
    return stem + ordinal();
  }

  Arm other() {
    return this == TREATED ? CONTROL : TREATED;
  }

  Population members() {
    return this == TREATED ? Population.TREATED : Population.CONTROL;
  }

  /** The odds of the other arm, given P(treated). */
  double odds(double propensity) {
    return this == TREATED ? (1 - propensity) / propensity : propensity / (1 - propensity);
  }

  /** Turns propensities into odds. The choice of arm is outside the loops, so they vectorise. */
  void toOdds(double[] values, int size) {
    if (this == TREATED) {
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

  String describe() {
    return this == TREATED ? "the treated arm (arm 1)" : "the control arm (arm 0)";
  }
}
