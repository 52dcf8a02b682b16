package org.causalband.validation;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.causalband.AverageEffect;
import org.causalband.CausalBand;
import org.causalband.Fit;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.ShareAffected;
import org.causalband.Study;

/** Simulated studies of 480 people, in most of which the treatment changes nobody's outcome. */
public enum Design {
  TRIAL("a trial"),
  OBSERVATIONAL("an observational study"),
  SKEWED("skewed outcomes"),
  OUT_OF_BAG("skewed outcomes, out of bag"),
  TIED("counts, half of them zero"),
  BINARY("a binary outcome"),
  CLUSTERS("a trial of 30 clusters"),
  WORST_CASE("the worst confounding that Γ = 2 allows"),
  /** The bounds on the share are then tight, and so as likely to be wrong as they can be. */
  A_THIRD_GAIN("a third gain much, and the rest nothing");

  private static final int PEOPLE = 480;
  private static final int COVARIATES = 5;
  private static final double GAIN = 12;
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

  public final String title;

  Design(String title) {
    this.title = title;
  }

  /** The strength of the hidden confounding. */
  public double gamma() {
    return this == WORST_CASE ? 2 : 1;
  }

  /** The share whose effect is above zero. */
  public double share() {
    return this == A_THIRD_GAIN ? 1.0 / 3 : 0;
  }

  public double averageEffect() {
    return GAIN * share();
  }

  /** Whether each statement about the population is wrong, when this gamma is allowed for. */
  public Map<String, Boolean> errors(Fit fit, double allowed) {
    Query query = Query.withDefaults().withGamma(allowed);
    ShareAffected share = fit.shareAffected(query);
    AverageEffect average = fit.averageEffect(query);
    Map<String, Boolean> wrong = new LinkedHashMap<>();
    wrong.put("at_least too high", share.atLeast(0) > share());
    wrong.put("at_most too low", share.atMost(0) < share());
    wrong.put(
        "average effect missed",
        average.lower(0) > averageEffect() || average.upper(0) < averageEffect());
    return wrong;
  }

  /** Draws a study, and fits forests to its outcomes. */
  public Fit fit(int run) {
    Random random = new Random(1_000_003L * run + name().hashCode());
    boolean trial = this == TRIAL || this == CLUSTERS;
    double[][] x = new double[PEOPLE][COVARIATES];
    double[] y = new double[PEOPLE];
    double[] treated = new double[PEOPLE];
    String[] clusters = new String[PEOPLE];
    double shared = 0;
    for (int i = 0; i < PEOPLE; i++) {
      for (int column = 0; column < COVARIATES; column++) {
        x[i][column] = random.nextGaussian();
      }
      double chance = trial ? 0.5 : SmallModels.expit(0.6 * x[i][0] - 0.4);
      treated[i] = random.nextDouble() < chance ? 1 : 0;
      if (this == CLUSTERS) {
        int cluster = i / (PEOPLE / 30);
        boolean first = i % (PEOPLE / 30) == 0;
        clusters[i] = "c" + cluster;
        treated[i] = first ? treated[i] : treated[i - 1];
        x[i][4] = first ? x[i][4] : x[i - 1][4];
        shared = first ? 0.5 * random.nextGaussian() : shared;
      }
      double signal = 0.5 * x[i][0] + 0.5 * Math.abs(x[i][1]) + shared;
      y[i] = outcome(signal, noise(treated[i] == 1, random));
      y[i] += treated[i] == 1 && random.nextDouble() < share() ? GAIN : 0;
    }
    Study study = Study.of(x).withOutcome(y, treated);
    study = trial ? study.withPropensity(0.5) : study;
    return CausalBand.withDefaults()
        .withOutcomeModel(SmallModels.FOREST)
        .withPropensityModel(SmallModels.LOGISTIC)
        .with(this == OUT_OF_BAG ? Resampling.OUT_OF_BAG : Resampling.SPLIT)
        .withSeed(run)
        .fit(this == CLUSTERS ? study.withCluster(clusters) : study);
  }

  /** Among the treated, the top 1 / (1 + gamma) is gamma times as likely as among controls. */
  private double noise(boolean treated, Random random) {
    double u = random.nextDouble();
    double tilted = u < 1 / (1 + gamma()) ? u * gamma() : 1 - (1 - u) / gamma();
    return NORMAL.inverseCumulativeProbability(treated ? tilted : u);
  }

  private double outcome(double signal, double noise) {
    return switch (this) {
      case SKEWED, OUT_OF_BAG -> Math.exp(signal + noise);
      case TIED -> Math.floor(Math.exp(0.8 * (signal + noise - 0.4)));
      case BINARY -> signal + noise > 1.2 ? 1 : 0;
      default -> signal + noise;
    };
  }
}
