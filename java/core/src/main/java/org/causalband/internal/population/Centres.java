package org.causalband.internal.population;

import java.util.function.IntToDoubleFunction;
import org.causalband.internal.Sums;

/**
 * An arm's centre as a blend of both arms' predictions. Two models fitted apart differ by noise as
 * well as by the effect, and the blend takes out the differences that the outcomes do not bear out.
 */
final class Centres {
  // Negative slopes are barred: cross-fitted predictions would then give a fold's own mean away.
  private static final double STEEPEST = 1.5;
  private static final int SWEEPS = 200;
  // What slopes of their own gain the arms by chance, as a chi-squared statistic, with a margin.
  private static final double BY_CHANCE = 4;

  private final double[][] predicted;
  private final double[] slopes;
  private final double intercept;

  private Centres(double[][] predicted, double[] slopes, double[] means) {
    this.predicted = predicted;
    this.slopes = slopes;
    intercept = means[2] - slopes[0] * means[0] - slopes[1] * means[1];
  }

  /**
   * Least squares for each arm. The arms share their slopes, unless the rows show otherwise.
   *
   * @param rows by arm, the rows to learn from
   */
  static Centres[] fit(Cohort cohort, int[][] rows) {
    double[][] columns = {cohort.forecasts[0].centre(), cohort.forecasts[1].centre(), cohort.y};
    double[][] means = new double[2][3];
    double[][][] products = new double[2][3][3];
    double[][] pooled = new double[3][3];
    for (int arm = 0; arm < 2; arm++) {
      double[] mean = means[arm];
      for (int k = 0; k < 3; k++) {
        double[] column = columns[k];
        mean[k] = sum(rows[arm], row -> column[row]) / rows[arm].length;
      }
      for (int cell = 0; cell < 9; cell++) {
        int j = cell / 3;
        int k = cell % 3;
        products[arm][j][k] =
            sum(rows[arm], row -> (columns[j][row] - mean[j]) * (columns[k][row] - mean[k]));
        pooled[j][k] += products[arm][j][k];
      }
    }
    double[] shared = solve(pooled);
    double[][] own = {solve(products[0]), solve(products[1])};
    double left = squares(products[0], own[0]) + squares(products[1], own[1]);
    double gain = cohort.armOfDraw.length * (squares(pooled, shared) - left);
    double trust = gain > BY_CHANCE * Math.max(0, left) ? 1 - BY_CHANCE * left / gain : 0;
    Centres[] centres = new Centres[2];
    for (int arm = 0; arm < 2; arm++) {
      for (int k = 0; k < 2; k++) {
        own[arm][k] = shared[k] + Math.min(1, trust) * (own[arm][k] - shared[k]);
      }
      centres[arm] = new Centres(columns, own[arm], means[arm]);
    }
    return centres;
  }

  /** By coordinate descent, from the sums of products of the two predictions and the outcome. */
  private static double[] solve(double[][] products) {
    double[] slopes = {0.5, 0.5};
    for (int step = 0; step < 2 * SWEEPS; step++) {
      int k = step % 2;
      double best = (products[k][2] - products[k][1 - k] * slopes[1 - k]) / products[k][k];
      // A prediction that varies by rounding alone says nothing.
      boolean varies = products[k][k] > 1e-12 * products[2][2];
      slopes[k] = varies ? Math.max(0, Math.min(STEEPEST, best)) : 0;
    }
    return slopes;
  }

  private static double squares(double[][] products, double[] slopes) {
    double[] weights = {-slopes[0], -slopes[1], 1};
    return Sums.over(9, i -> weights[i / 3] * weights[i % 3] * products[i / 3][i % 3]);
  }

  private static double sum(int[] rows, IntToDoubleFunction value) {
    return Sums.over(rows.length, i -> value.applyAsDouble(rows[i]));
  }

  double at(int row) {
    return intercept + slopes[0] * predicted[0][row] + slopes[1] * predicted[1][row];
  }
}
