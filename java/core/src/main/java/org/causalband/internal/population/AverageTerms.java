package org.causalband.internal.population;

import org.causalband.Arm;
import org.causalband.Population;

/** A lower bound on one arm's mean outcome less the other's. */
final class AverageTerms extends Terms {
  private final Arm higher;

  AverageTerms(Cohort cohort, WorkingModel[][] models, Population population, Arm higher) {
    super(cohort, models, population);
    this.higher = higher;
  }

  @Override
  void add(int from, int to, double[] gammas, double[][] terms) {
    for (int k = 0; k < gammas.length; k++) {
      for (int row = from; row < to; row++) {
        terms[k][row] += mean(higher, row, gammas[k], -1) - mean(higher.other(), row, gammas[k], 1);
      }
    }
  }

  private double mean(Arm arm, int row, double gamma, int sign) {
    WorkingModel model = model(arm, row);
    Forecast forecast = cohort.forecasts[arm.ordinal()];
    // A predicted mean is used as given, so that gamma 1 gives the usual doubly robust estimate.
    double mean = forecast.isMean() ? forecast.centre()[row] : model.mean(row);
    double pivot =
        cohort.isIn(arm, row) ? model.quantile(row, (sign > 0 ? gamma : 1) / (1 + gamma)) : 0;
    return part(arm, row, cohort.y[row], pivot, mean + model.drift(row, gamma, sign), gamma, sign);
  }
}
