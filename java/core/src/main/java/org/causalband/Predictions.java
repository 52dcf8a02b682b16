package org.causalband;

import java.util.function.Predicate;

/** The names of the columns that hold an arm's predictions; null for those it has not. */
record Predictions(String lo, String hi, String scale) {

  /**
   * Finds an arm's columns.
   *
   * @param given whether a column has any value in the arm's rows
   */
  static Predictions find(Arm arm, Predicate<String> given, Score score) {
    String mu = orNull(arm.column("mu"), given);
    String lo = orNull(arm.column("lo"), given);
    String hi = orNull(arm.column("hi"), given);
    String scale = orNull(arm.column("scale"), given);
    if (score == null && mu != null && (lo != null || hi != null)) {
      throw InputException.of(
          "The calibration frame has both a mean ('" + mu + "') and quantiles ('",
          (lo != null ? lo : hi) + "') for " + arm.describe() + ". Set score to 'mean' or",
          " 'quantile' to say which to use, or leave one out.");
    }
    return score == Score.MEAN || (score == null && mu != null)
        ? new Predictions(mu, mu, scale)
        : new Predictions(lo, hi, scale);
  }

  private static String orNull(String name, Predicate<String> given) {
    return given.test(name) ? name : null;
  }

  boolean isMean() {
    return lo != null && lo.equals(hi);
  }

  void require(Arm arm, Side side) {
    if ((side.hasLower() && lo == null) || (side.hasUpper() && hi == null)) {
      String lacking = arm.column(side.hasLower() && lo == null ? "lo" : "hi");
      throw InputException.of(
          "This call needs predictions for " + arm.describe() + ", but the calibration frame has",
          " no values of '" + lacking + "' or '" + arm.column("mu") + "' in that arm's rows.",
          " Add the predicted quantiles or the predicted mean.");
    }
  }
}
