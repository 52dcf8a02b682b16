package org.causalband.validation;

import java.util.Random;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.Conformal;
import org.causalband.Intervals;
import org.causalband.PredictionFrame;

/** Observational studies whose two outcomes' errors have a normal copula, and these margins. */
public enum Noise {
  NORMAL("normal"),
  HEAVY("t with 3 degrees of freedom"),
  EXPONENTIAL("exponential"),
  TWO_HUMPED("two-humped"),
  MOSTLY_ZERO("mostly zero"),
  HETEROSCEDASTIC("heteroscedastic");

  private static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

  public final String title;

  Noise(String title) {
    this.title = title;
  }

  /** Simulated rows, with and without their outcomes, and their true effects. */
  public record Draw(PredictionFrame observed, PredictionFrame unobserved, double[] effects) {
    public Calibration calibration() {
      return Conformal.conformalize(observed);
    }

    public double coverage(Intervals found) {
      int covered = 0;
      for (int i = 0; i < effects.length; i++) {
        covered += found.lower(i) <= effects[i] && effects[i] <= found.upper(i) ? 1 : 0;
      }
      return (double) covered / effects.length;
    }

    public double width(Intervals found) {
      double sum = 0;
      for (int i = 0; i < effects.length; i++) {
        sum += found.upper(i) - found.lower(i);
      }
      return sum / effects.length;
    }
  }

  /**
   * Draws rows. With a gamma above 1, each arm's outcomes lie in the tails as often as is allowed
   * among those who took the other treatment, and the copula holds within each arm.
   */
  public Draw draw(int n, double correlation, double gamma, Random random) {
    double[] e = new double[n];
    double[] treated = new double[n];
    double[] y = new double[n];
    double[] effects = new double[n];
    double[][] lo = new double[2][n];
    double[][] hi = new double[2][n];
    for (int i = 0; i < n; i++) {
      double x = random.nextDouble();
      e[i] = 0.3 + 0.4 * x;
      treated[i] = random.nextDouble() < e[i] ? 1 : 0;
      double first = random.nextGaussian();
      double other = Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
      double[] scores = {first, correlation * first + other};
      double[] outcomes = new double[2];
      for (int arm = 0; arm < 2; arm++) {
        double spread = this == HETEROSCEDASTIC ? 0.3 + 2 * (arm == 1 ? x : 1 - x) : 1;
        double score = arm == treated[i] || gamma == 1 ? scores[arm] : tilt(scores[arm], gamma);
        outcomes[arm] = (1 + arm) * x + spread * margin(score);
        lo[arm][i] = (1 + arm) * x - 1.96 * spread;
        hi[arm][i] = (1 + arm) * x + 1.96 * spread;
      }
      y[i] = outcomes[(int) treated[i]];
      effects[i] = outcomes[1] - outcomes[0];
    }
    PredictionFrame.Builder frame = PredictionFrame.builder().propensity(e);
    for (Arm arm : Arm.values()) {
      frame.quantiles(arm, lo[arm.ordinal()], hi[arm.ordinal()]);
    }
    PredictionFrame unobserved = frame.build();
    return new Draw(frame.y(y).treated(treated).build(), unobserved, effects);
  }

  private static double tilt(double score, double gamma) {
    double beyond = 2 * STANDARD.survivalProbability(Math.abs(score));
    double tilted = Math.max(beyond / gamma, 1 - (1 - beyond) * gamma);
    return Math.signum(score) * STANDARD.inverseSurvivalProbability(tilted / 2);
  }

  /** The error whose rank is that of a standard normal score. */
  private double margin(double score) {
    return switch (this) {
      case NORMAL, HETEROSCEDASTIC -> score;
      case HEAVY -> student(STANDARD.cumulativeProbability(score));
      case EXPONENTIAL -> -Math.log(STANDARD.survivalProbability(score)) - 1;
      case TWO_HUMPED -> 2 * Math.tanh(20 * score) + score / 2;
      case MOSTLY_ZERO -> Math.max(0, -Math.log(STANDARD.survivalProbability(score) / 0.3));
    };
  }

  /** Inverts the distribution function of t with 3 degrees of freedom, in the angle. */
  private static double student(double level) {
    double angle = 0;
    for (double step = Math.PI / 4; step > 1e-7; step /= 2) {
      angle += 0.5 + (angle + Math.sin(2 * angle) / 2) / Math.PI < level ? step : -step;
    }
    return Math.sqrt(3) * Math.tan(angle);
  }
}
