package org.causalband.validation;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.causalband.Arm;
import org.causalband.Conformal;
import org.causalband.Intervals;
import org.causalband.Population;
import org.causalband.PredictionFrame;
import org.causalband.Query;

/**
 * Coverage of Y(1) among controls under the worst distribution that a gamma allows, which is Jin,
 * Ren and Candès's Proposition 4.4: at each x, scores above their gamma / (1 + gamma) quantile are
 * gamma times as likely as among the treated, and the others 1 / gamma times. The covariate is
 * uniform, and both the propensity and the noise's spread depend on it.
 */
public final class WorstCaseCoverage {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
  private static final double[] GRID =
      IntStream.range(0, 100).mapToDouble(i -> (i + 0.5) / 100).toArray();

  private WorstCaseCoverage() {}

  private static double propensity(double x) {
    return 0.3 + 0.4 * x;
  }

  private static double spread(double x) {
    return 1.5 - x;
  }

  private static double[] map(double[] values, DoubleUnaryOperator function) {
    return DoubleStream.of(values).map(function).toArray();
  }

  /** Draws a calibration of treated rows, and integrates its intervals' coverage over controls. */
  public static double of(int rows, Query query, double gamma, Random random) {
    double[] x =
        random.doubles().filter(at -> random.nextDouble() < propensity(at)).limit(rows).toArray();
    PredictionFrame calibration =
        frame(x)
            .y(map(x, at -> spread(at) * random.nextGaussian()))
            .treated(map(x, at -> 1))
            .build();
    Intervals found =
        Conformal.conformalize(calibration)
            .predictOutcome(frame(GRID).build(), Arm.TREATED, query.with(Population.CONTROL));
    double covered = 0;
    double controls = 0;
    for (int i = 0; i < GRID.length; i++) {
      double below = 1 - 2 * NORMAL.survivalProbability(found.upper(i) / spread(GRID[i]));
      double turn = gamma / (1 + gamma);
      double worst = Math.min(below, turn) / gamma + Math.max(0, below - turn) * gamma;
      covered += (1 - propensity(GRID[i])) * worst;
      controls += 1 - propensity(GRID[i]);
    }
    return covered / controls;
  }

  private static PredictionFrame.Builder frame(double[] x) {
    return PredictionFrame.builder()
        .propensity(map(x, WorstCaseCoverage::propensity))
        .mean(Arm.TREATED, new double[x.length]);
  }
}
