package org.causalband.internal.data;

import java.util.function.Predicate;
import org.causalband.Arm;
import org.causalband.Score;
import org.causalband.Side;
import org.causalband.internal.Refusal;

/** The names of the columns that hold an arm's predictions; null for those it has not. */
public record Predictions(String lo, String hi, String scale) {

  /**
   * Finds an arm's columns.
   *
   * @param given whether a column has any value in the arm's rows
   */
  public static Predictions find(Arm arm, Predicate<String> given, Score score) {
    String mu = orNull(Arms.column(arm, "mu"), given);
    String lo = orNull(Arms.column(arm, "lo"), given);
    String hi = orNull(Arms.column(arm, "hi"), given);
    String scale = orNull(Arms.column(arm, "scale"), given);
    if (score == null && mu != null && (lo != null || hi != null)) {
      throw Refusal.of(
          "The calibration frame has both a mean ('" + mu + "') and quantiles ('",
          (lo != null ? lo : hi) + "') for " + Arms.describe(arm) + ". Set score to 'mean' or",
          " 'quantile' to say which to use, or leave one out.");
    }
    return score == Score.MEAN || (score == null && mu != null)
        ? new Predictions(mu, mu, scale)
        : new Predictions(lo, hi, scale);
  }

  private static String orNull(String name, Predicate<String> given) {
    return given.test(name) ? name : null;
  }

  public boolean isMean() {
    return lo != null && lo.equals(hi);
  }

  public void require(Arm arm, Side side) {
    if ((side.hasLower() && lo == null) || (side.hasUpper() && hi == null)) {
      String lacking = Arms.column(arm, side.hasLower() && lo == null ? "lo" : "hi");
      throw Refusal.of(
          "This call needs predictions for "
              + Arms.describe(arm)
              + ", but the calibration frame has",
          " no values of '" + lacking + "' or '" + Arms.column(arm, "mu") + "' in that arm's rows.",
          " Add the predicted quantiles or the predicted mean.");
    }
  }

  /** The name of a prediction from one fold's model; {@code fold} is null for a split. */
  public static String foldColumn(String name, String fold) {
    return fold == null ? name : name + "_fold" + fold;
  }
}
