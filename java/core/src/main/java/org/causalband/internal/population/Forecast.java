package org.causalband.internal.population;

import org.causalband.Arm;
import org.causalband.Score;
import org.causalband.internal.Check;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;

/**
 * One arm's predictions for every row.
 *
 * @param spread at least 0; only its ratios between rows matter
 * @param isMean whether the centre is a predicted mean, and not the middle of two quantiles
 */
record Forecast(double[] centre, double[] spread, boolean isMean) {

  /** Reads the arm's mean if it has one and {@code score}, which may be null, allows that. */
  static Forecast read(Input input, Arm arm, Score score) {
    String mu = Arms.column(arm, "mu");
    String lo = Arms.column(arm, "lo");
    String hi = Arms.column(arm, "hi");
    String scale = Arms.column(arm, "scale");
    boolean mean = input.has(mu) && score != Score.QUANTILE;
    boolean quantiles = input.has(lo) && input.has(hi) && score != Score.MEAN;
    if (!mean && !quantiles) {
      throw Refusal.of(
          "This call needs every row's predictions for both arms, but " + input.title(),
          " has none for " + Arms.describe(arm) + ". Add the predicted mean as '" + mu + "', or a",
          " low and a high quantile as '" + lo + "' and '" + hi + "'",
          score == null ? "." : ", whichever score names.");
    }
    int[] rows = Rows.all(input.size());
    double[] low = quantiles ? complete(input, lo, Check.FINITE) : null;
    double[] high = quantiles ? complete(input, hi, Check.FINITE) : null;
    double[] spread =
        input.has(scale)
            ? complete(input, scale, Check.POSITIVE)
            : Rows.map(rows, row -> quantiles ? Math.abs(high[row] - low[row]) : 1);
    return new Forecast(
        mean
            ? complete(input, mu, Check.FINITE)
            : Rows.map(rows, row -> low[row] / 2 + high[row] / 2),
        spread,
        mean);
  }

  private static double[] complete(Input input, String name, Check check) {
    for (int row = 0; row < input.size(); row++) {
      if (input.column(name).isMissing(row)) {
        throw input.bad(
            name,
            row,
            "this call needs every row's predictions for both arms. Predict the rows of the other"
                + " arm too.");
      }
    }
    return input.values(name, check);
  }

  /** A forecast that knows nothing of the rows. */
  static Forecast blank(int size) {
    return new Forecast(new double[size], Rows.filled(size, 1), false);
  }

  /** Some rows, with their spreads scaled to a mean of 1. */
  Forecast take(int[] rows) {
    double mean = Sums.over(rows.length, i -> spread[rows[i]]) / rows.length;
    return new Forecast(
        Rows.take(centre, rows), Rows.map(rows, row -> mean > 0 ? spread[row] / mean : 1), isMean);
  }
}
