package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.causalband.validation.Design;
import org.junit.jupiter.api.Test;

/** The average effect and the share affected, against formulas and known populations. */
class PopulationTest {
  private static final Query PLAIN = Query.withDefaults();
  // At this confidence a bound on a share is its estimate.
  private static final Query ESTIMATE = PLAIN.withConfidence(0.5);
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private static double[] each(int n, IntToDoubleFunction value) {
    return IntStream.range(0, n).mapToDouble(value).toArray();
  }

  /** Normal outcomes around x, with a constant effect and a propensity that follows x. */
  private record Normal(double[] x, double[] e, double[] t, double[] y, double effect) {
    static Normal draw(int n, double effect, long seed) {
      Random random = new Random(seed);
      double[] x = each(n, i -> random.nextDouble());
      double[] e = each(n, i -> 0.2 + 0.4 * x[i]);
      double[] t = each(n, i -> random.nextDouble() < e[i] ? 1 : 0);
      return new Normal(
          x, e, t, each(n, i -> x[i] + effect * t[i] + random.nextGaussian()), effect);
    }

    PredictionFrame.Builder frame() {
      return PredictionFrame.builder()
          .y(y)
          .treated(t)
          .propensity(e)
          .mean(Arm.CONTROL, x)
          .mean(Arm.TREATED, each(x.length, i -> x[i] + effect));
    }
  }

  /** A trial whose arms take turns, and whose models predict a constant. */
  private static PredictionFrame.Builder trial(int n, IntToDoubleFunction y) {
    return PredictionFrame.builder()
        .y(each(n, y))
        .treated(each(n, i -> i % 2))
        .propensity(0.5)
        .mean(Arm.CONTROL, each(n, i -> 0.5))
        .mean(Arm.TREATED, each(n, i -> 0.5));
  }

  @Test
  void withoutConfoundingItIsTheUsualDoublyRobustEstimate() {
    int n = 4000;
    Normal s = Normal.draw(n, 1, 1);
    double[] residual = each(n, i -> s.y[i] - s.x[i] - s.t[i]);
    double[] scores = each(n, i -> 1 + residual[i] / (s.t[i] == 1 ? s.e[i] : s.e[i] - 1));
    AverageEffect all = Conformal.averageEffect(s.frame().build(), PLAIN);
    double error = Math.sqrt(StatUtils.variance(scores) / n);
    assertThat(all.estimate(0)).isCloseTo(StatUtils.mean(scores), within(1e-12));
    assertThat(all.lower(0)).isCloseTo(all.estimate(0) - 1.96 * error, within(0.03 * error));
    assertThat(all.upper(0)).isCloseTo(all.estimate(0) + 1.96 * error, within(0.03 * error));

    double onTreated =
        StatUtils.sum(each(n, i -> s.t[i] + (scores[i] - 1) * s.e[i])) / StatUtils.sum(s.t);
    assertThat(
            Conformal.averageEffect(s.frame().build(), PLAIN.with(Population.TREATED)).estimate(0))
        .isCloseTo(onTreated, within(1e-12));

    double weighted = StatUtils.sum(each(n, i -> s.x[i] * scores[i])) / StatUtils.sum(s.x);
    assertThat(Conformal.averageEffect(s.frame().shift(s.x).build(), PLAIN).estimate(0))
        .isCloseTo(weighted, within(1e-12));
  }

  @Test
  void boundsAreSharpForNormalOutcomes() {
    PredictionFrame frame = Normal.draw(30_000, 1, 2).frame().build();
    // Confounding moves a normal mean by (gamma - 1 / gamma) times the density where it turns.
    double drift = 1.5 * NORMAL.density(NORMAL.inverseCumulativeProbability(2.0 / 3));
    for (Population population : Population.values()) {
      AverageEffect found = Conformal.averageEffect(frame, ESTIMATE.withGamma(2).with(population));
      assertThat(found.lower(0)).isCloseTo(1 - drift, within(0.04));
      assertThat(found.upper(0)).isCloseTo(1 + drift, within(0.04));
    }
    // Makarov's bounds, for margins below and above the effect.
    double distance = 2 * NORMAL.cumulativeProbability(0.5) - 1;
    assertThat(Conformal.shareAffected(frame, ESTIMATE).atLeast(0))
        .isCloseTo(distance, within(0.015));
    assertThat(Conformal.shareAffected(frame, ESTIMATE.withMargin(2)).atMost(0))
        .isCloseTo(1 - distance, within(0.015));
    double confounded =
        StatUtils.max(
            each(
                400,
                i -> {
                  double above = NORMAL.cumulativeProbability(2 - i / 100.0);
                  return NORMAL.cumulativeProbability(3 - i / 100.0)
                      - Math.min(2 * above, 1 - (1 - above) / 2);
                }));
    assertThat(
            Conformal.shareAffected(frame, ESTIMATE.withGamma(2).with(Population.TREATED))
                .atLeast(0))
        .isCloseTo(confounded, within(0.02));
  }

  @Test
  void aBinaryOutcomeHasFrechetsBounds() {
    // 30% of controls and 80% of the treated have the event.
    PredictionFrame frame = trial(8000, i -> i / 2 % 10 < (i % 2 == 1 ? 8 : 3) ? 1 : 0).build();
    double[][] expected = {{0.5, 0.7}, {0, 0.2}, {0.5, 0.9}};
    for (Direction direction : Direction.values()) {
      ShareAffected found = Conformal.shareAffected(frame, ESTIMATE.with(direction));
      assertThat(new double[] {found.atLeast(0), found.atMost(0)})
          .containsExactly(expected[direction.ordinal()], within(0.005));
    }
    AverageEffect extreme = Conformal.averageEffect(frame, PLAIN.withGamma(1e6));
    assertThat(extreme.lower(0)).isBetween(-1.0, -0.2);
    assertThat(extreme.upper(0)).isBetween(0.7, 1.0);
  }

  @Test
  void anEffectEqualToTheMarginIsNotBeyondIt() {
    // In floating point, 0.4 - 0.1 is above 0.3 and 0.3 - 0.1 is below 0.2.
    for (double[] pair : new double[][] {{0.4, 0.3}, {0.3, 0.2}}) {
      PredictionFrame frame = trial(400, i -> i % 2 == 1 ? pair[0] : 0.1).build();
      for (Direction direction : Direction.values()) {
        ShareAffected tied =
            Conformal.shareAffected(frame, PLAIN.withMargin(pair[1]).with(direction));
        assertThat(tied.atLeast(0)).isZero();
        assertThat(tied.atMost(0)).isLessThan(0.03);
      }
      assertThat(Conformal.shareAffected(frame, PLAIN.withMargin(pair[1] - 1e-6)).atLeast(0))
          .isGreaterThan(0.97);
    }
  }

  @Test
  void rowsThatAllAgreeAreNotCertainty() {
    ShareAffected found = Conformal.shareAffected(trial(10, i -> i % 2).build(), PLAIN);
    // Five successes in five, in both arms, have a chance of 5% when the share is 0.48.
    assertThat(found.atLeast(0)).isBetween(0.3, 0.5);
    assertThat(found.warnings()).singleElement().asString().contains("fewer than 10");
    assertThat(Conformal.averageEffect(trial(400, i -> 0.1).build(), PLAIN).gammaValue(0)).isOne();
  }

  @Property(tries = 15, seed = "1")
  void limitsWidenWithGammaAndEndAtTheGammaValue(@ForAll long seed) {
    PredictionFrame frame = Normal.draw(300, seed % 2 == 0 ? 1.5 : -1.5, seed).frame().build();
    Query query = PLAIN.with(seed % 2 == 0 ? Direction.POSITIVE : Direction.NEGATIVE);
    double[] gammas = each(60, i -> Math.pow(1.07, i));
    ShareAffected share = Conformal.shareAffected(frame, query.withGamma(gammas));
    AverageEffect average = Conformal.averageEffect(frame, query.withGamma(gammas));
    assertThat(each(60, i -> -share.atLeast(i))).isSorted();
    assertThat(each(60, share::atMost)).isSorted();
    assertThat(each(60, i -> -average.lower(i))).isSorted();
    assertThat(each(60, average::upper)).isSorted();
    assertThat(Math.min(share.gammaValue(0), average.gammaValue(0))).isGreaterThan(1.5);
    for (int i = 0; i < 60; i++) {
      assertThat(share.atLeast(i) > 0).isEqualTo(gammas[i] < share.gammaValue(i));
      assertThat(average.lower(i) * average.upper(i) > 0)
          .isEqualTo(gammas[i] < average.gammaValue(i));
    }
    assertThat(Conformal.shareAffected(frame, query.withGamma(gammas[5])).atLeast(0))
        .isEqualTo(share.atLeast(5));
  }

  @Test
  void copiesWithinAClusterAddNoCertainty() {
    Random random = new Random(3);
    double[] y = each(60, i -> i % 2 + random.nextGaussian());
    AverageEffect once = Conformal.averageEffect(trial(60, i -> y[i]).build(), PLAIN);
    // The first 20 people are there five times, and the others four.
    String[] clusters = IntStream.range(0, 260).mapToObj(i -> "c" + i % 60).toArray(String[]::new);
    PredictionFrame copies = trial(260, i -> y[i % 60]).cluster(clusters).build();
    for (Level level : Level.values()) {
      AverageEffect found =
          Conformal.averageEffect(copies, CalibrationOptions.withDefaults().with(level), PLAIN);
      assertThat(found.lower(0)).isCloseTo(once.lower(0), within(1e-9));
      assertThat(found.guarantee()).contains("clusters are independent");
    }
  }

  @Test
  void groupsAreAnsweredApart() {
    String[] groups = new String[404];
    Arrays.setAll(groups, i -> i < 200 ? "gain" : i < 400 ? "none" : "tiny");
    PredictionFrame frame = trial(404, i -> i < 200 ? 3 * (i % 2) : 0).group(groups).build();
    AverageEffect found = Conformal.averageEffect(frame, PLAIN.withGamma(1, 2));
    assertThat(found.columns().keySet())
        .containsExactly("gamma", "group", "estimate", "lower", "upper", "gamma_value");
    assertThat(found.column("estimate").toArray())
        .containsExactly(new double[] {3, 0, Double.NaN, 3, 0, Double.NaN});
    assertThat(found.upper(2)).isInfinite();
    assertThat(found.warnings()).anyMatch(w -> w.startsWith("In group 'tiny', an arm has fewer"));
    ShareAffected share = Conformal.shareAffected(frame, PLAIN);
    assertThat(new double[] {share.atLeast(2), share.atMost(2)}).containsExactly(0, 1);
  }

  @Test
  void everyResamplingFindsTheEffect() {
    Normal s = Normal.draw(160, 2, 4);
    double[][] x = Arrays.stream(s.x).mapToObj(v -> new double[] {v}).toArray(double[][]::new);
    double known = Conformal.averageEffect(s.frame().build(), PLAIN).estimate(0);
    for (String resampling : new String[] {"SPLIT", "CV_PLUS", "JACKKNIFE_PLUS"}) {
      Fit fit =
          CausalBand.withDefaults()
              .withOutcomeModel(Learners.LINEAR)
              .withPropensityModel(Learners.LINEAR)
              .with(Resampling.valueOf(resampling))
              .withSeed(1)
              .fit(Study.of(x).withOutcome(s.y, s.t));
      assertThat(fit.averageEffect(PLAIN).estimate(0)).isCloseTo(known, within(0.1));
      assertThat(fit.shareAffected(PLAIN).atLeast(0)).isBetween(0.4, 0.75);
    }
  }

  @Test
  void noEffectIsFoundUnderTheWorstConfoundingUnlessGammaIsIgnored() {
    int[] claims = new int[2];
    for (int run = 0; run < 40; run++) {
      Fit fit = Design.WORST_CASE.fit(run);
      for (int gamma = 1; gamma <= 2; gamma++) {
        claims[gamma - 1] += Design.WORST_CASE.errors(fit, gamma).containsValue(true) ? 1 : 0;
      }
    }
    assertThat(claims[1]).isLessThanOrEqualTo(3);
    assertThat(claims[0]).isGreaterThanOrEqualTo(36);
  }

  @Test
  void quantilesThatTellTheTreatmentAreNotUsedOutOfBag() {
    Random random = new Random(5);
    double[] x = each(4000, i -> random.nextGaussian());
    // There is no effect, but the treated rows' own quantiles are shifted.
    double[] shifted = each(4000, i -> x[i] - 0.5 * (i % 2));
    PredictionFrame frame =
        PredictionFrame.builder()
            .y(each(4000, i -> x[i] + random.nextGaussian()))
            .treated(each(4000, i -> i % 2))
            .propensity(0.5)
            .quantiles(Arm.CONTROL, x, x)
            .quantiles(Arm.TREATED, shifted, shifted)
            .build();
    CalibrationOptions bagged = CalibrationOptions.withDefaults().with(Resampling.OUT_OF_BAG);
    assertThat(Conformal.averageEffect(frame, PLAIN).gammaValue(0)).isGreaterThan(1);
    AverageEffect found = Conformal.averageEffect(frame, bagged, PLAIN);
    assertThat(found.gammaValue(0)).isOne();
    assertThat(found.warnings()).anyMatch(warning -> warning.contains("were not used"));
  }

  @Test
  void refusalsNameWhatIsLacking() {
    PredictionFrame.Builder frame = trial(8, i -> i);
    assertThatThrownBy(
            () ->
                Conformal.averageEffect(
                    frame.mean(Arm.TREATED, each(8, i -> i % 2 == 1 ? 1 : Double.NaN)).build(),
                    PLAIN))
        .hasMessageContainingAll("'mu1'", "row 0", "both arms");
    assertThatThrownBy(
            () -> Conformal.shareAffected(trial(8, i -> i).treated(new double[8]).build(), PLAIN))
        .hasMessageContaining("no rows in the treated arm");
    assertThatThrownBy(() -> PLAIN.withConfidence(95)).hasMessageContaining("0.95 for 95%");
  }
}
