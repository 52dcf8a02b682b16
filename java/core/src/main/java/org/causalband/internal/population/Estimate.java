package org.causalband.internal.population;

import org.apache.commons.statistics.distribution.TDistribution;
import org.causalband.Arm;
import org.causalband.Population;
import org.causalband.internal.Sums;

/**
 * A bound as the rows' terms estimate it, with what a confidence limit needs.
 *
 * @param error the standard error, from terms that are summed within clusters
 * @param freedom Satterthwaite's degrees of freedom over the two arms
 * @param skewness of the estimate
 */
record Estimate(double value, double error, double freedom, double skewness) {
  // Keeps rounding from passing for a finding where nothing varies.
  private static final double ROUNDING = 1e-12;

  /**
   * Estimates a bound from its terms.
   *
   * @param bounded whether the terms come from values between 0 and 1. Each arm then gets the
   *     variance of one more row that goes against the bound, so that rows which all agree do not
   *     pass for certainty.
   */
  static Estimate of(
      Cohort cohort, Population population, double[] terms, double gamma, boolean bounded) {
    double[] members = new double[cohort.size];
    double largest = Double.MIN_NORMAL;
    for (int row = 0; row < cohort.size; row++) {
      Arm arm = cohort.isIn(Arm.TREATED, row) ? Arm.TREATED : Arm.CONTROL;
      members[row] = Cohort.holds(population, arm) ? cohort.mass[row] : 0;
      largest = Math.max(largest, Math.abs(terms[row]) + (bounded ? 1 : Math.abs(cohort.y[row])));
    }
    double size = Sums.over(cohort.size, row -> members[row]);
    double value = Sums.over(cohort.size, row -> cohort.mass[row] * terms[row]) / size;
    // In units of the largest term, so that cubes neither overflow nor vanish.
    double[] deviations = new double[cohort.armOfDraw.length];
    for (int row = 0; row < cohort.size; row++) {
      deviations[cohort.drawOf[row]] +=
          (cohort.mass[row] * terms[row] - members[row] * value) / size / largest;
    }
    double[] squares = new double[2];
    double cubes = 0;
    for (int draw = 0; draw < deviations.length; draw++) {
      squares[cohort.armOfDraw[draw]] += deviations[draw] * deviations[draw];
      cubes += deviations[draw] * deviations[draw] * deviations[draw];
    }
    double variance = 0;
    double noise = 0;
    for (Arm arm : Arm.values()) {
      int draws = cohort.draws(arm);
      double unseen = bounded ? meanWeight(cohort, arm, population, gamma) / size / largest : 0;
      double own =
          squares[arm.ordinal()] * draws / (draws - 1) + unseen * unseen + Math.pow(ROUNDING, 2);
      variance += own;
      noise += own * own / (draws - 1);
    }
    return new Estimate(
        value,
        largest * Math.sqrt(variance),
        variance * variance / noise,
        cubes / (variance * Math.sqrt(variance)));
  }

  private static double meanWeight(Cohort cohort, Arm arm, Population population, double gamma) {
    double sum = 0;
    int rows = 0;
    for (int row = 0; row < cohort.size; row++) {
      if (cohort.isIn(arm, row)) {
        sum += cohort.mass[row] * cohort.weight(arm, row, population, gamma);
        rows++;
      }
    }
    return sum / rows;
  }

  /**
   * How far below the value a lower limit lies, if it may be wrong with this chance. A long tail
   * below, as confounding brings, widens it by Cornish and Fisher's term; one above changes
   * nothing.
   */
  double reach(double chance) {
    double t = TDistribution.of(freedom).inverseSurvivalProbability(chance);
    return error * (t + Math.max(0, -skewness) * (2 * t * t + 1) / 6);
  }
}
