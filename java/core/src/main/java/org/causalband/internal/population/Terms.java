package org.causalband.internal.population;

import org.causalband.Arm;
import org.causalband.Population;
import org.causalband.internal.data.Arms;

/**
 * Each row's term in a lower bound. Summed with the rows' masses and divided by the population's
 * mass, the terms estimate the bound (Dorn, Guo and Kallus).
 */
abstract class Terms {
  final Cohort cohort;
  final Population population;
  private final WorkingModel[][] models;

  Terms(Cohort cohort, WorkingModel[][] models, Population population) {
    this.cohort = cohort;
    this.models = models;
    this.population = population;
  }

  /** Adds the terms of some rows to {@code terms}, which is by gamma and then by row. */
  abstract void add(int from, int to, double[] gammas, double[][] terms);

  final WorkingModel model(Arm arm, int row) {
    return models[cohort.foldOf[row]][arm.ordinal()];
  }

  /**
   * A row's part in a bound on the mean of some function of one arm's outcome.
   *
   * @param value the function at the row's own outcome; unused for a row of the other arm
   * @param pivot any number; the bound is sharp at the quantile where the worst case turns
   * @param guess at the bound among those who took the other treatment
   * @param sign 1 for an upper bound, and -1 for a lower one
   */
  final double part(
      Arm arm, int row, double value, double pivot, double guess, double gamma, int sign) {
    boolean counterfactual = Cohort.holds(population, arm.other());
    if (!cohort.isIn(arm, row)) {
      return counterfactual ? guess : 0;
    }
    double own = Cohort.holds(population, arm) ? value : 0;
    if (!counterfactual) {
      return own;
    }
    double beyond = value - pivot;
    double worst = pivot + (sign * beyond > 0 ? beyond * gamma : beyond / gamma);
    return own + Arms.odds(arm, cohort.propensity[row]) * (worst - guess);
  }
}
