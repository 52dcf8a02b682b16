package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.causalband.validation.Noise;
import org.junit.jupiter.api.Test;

/** An assumed correlation, an unequal split of alpha, and point predictions. */
class NewUnitsTest {
  private static final Query PLAIN = Query.withDefaults();

  /** Errors 1 to 99 in the control arm, and ten times those in the treated arm. */
  private static Calibration ladders() {
    return Conformal.conformalize(
        PredictionFrame.builder()
            .y(IntStream.range(0, 198).mapToDouble(i -> (i / 2 + 1) * (1 + i % 2 * 9)).toArray())
            .treated(IntStream.range(0, 198).mapToDouble(i -> i % 2).toArray())
            .propensity(0.5)
            .mean(Arm.CONTROL, new double[198])
            .mean(Arm.TREATED, new double[198])
            .build());
  }

  private static PredictionFrame.Builder unit() {
    return PredictionFrame.builder().propensity(0.5).mean(Arm.CONTROL, 1).mean(Arm.TREATED, 4);
  }

  @Test
  void normalErrorsGiveTheNormalInterval() {
    Random random = new Random(1);
    Calibration calibration = Noise.HETEROSCEDASTIC.draw(60_000, 0, 1, random).calibration();
    PredictionFrame unit =
        PredictionFrame.builder()
            .propensity(0.5)
            .quantiles(Arm.CONTROL, new double[] {-2.548}, new double[] {2.548})
            .quantiles(Arm.TREATED, new double[] {5 - 2.548}, new double[] {5 + 2.548})
            .build();
    double[] correlations = {-1, -0.5, 0, 0.5, 0.9};
    Intervals found = calibration.predictEffect(unit, PLAIN.withCorrelation(correlations));
    assertThat(found.column("correlation").toArray()).containsExactly(correlations);
    for (int k = 0; k < correlations.length; k++) {
      double reach = 1.645 * 1.3 * Math.sqrt(2 - 2 * correlations[k]);
      assertThat(found.lower(k)).isCloseTo(5 - reach, within(0.04 * reach));
      assertThat(found.upper(k)).isCloseTo(5 + reach, within(0.04 * reach));
    }
    Intervals lower =
        calibration.predictEffect(unit, PLAIN.withCorrelation(0).withAlpha(0.05).with(Side.LOWER));
    assertThat(lower.lower(0)).isCloseTo(found.lower(2), within(0.05));
    assertThat(lower.upper(0)).isInfinite();
    assertThat(found.guarantee()).contains("is assumed and cannot be checked");
  }

  /** The mean coverage of intervals for a query, at a true correlation of 0 and a true gamma. */
  private static double coverage(Noise noise, Query query, double gamma) {
    Random random = new Random(2);
    double sum = 0;
    for (int run = 0; run < 10; run++) {
      Noise.Draw units = noise.draw(1000, 0, gamma, random);
      Calibration calibration = noise.draw(1000, 0, gamma, random).calibration();
      sum += units.coverage(calibration.predictEffect(units.unobserved(), query));
    }
    return sum / 10;
  }

  @Test
  void theRightCorrelationCoversAndTooHighAOneDoesNot() {
    for (Noise noise : Noise.values()) {
      assertThat(coverage(noise, PLAIN.withCorrelation(0), 1))
          .as(noise.title)
          .isBetween(0.89, 0.93);
    }
    assertThat(coverage(Noise.NORMAL, PLAIN.withCorrelation(0.6), 1)).isLessThan(0.8);
    assertThat(coverage(Noise.NORMAL, PLAIN.withCorrelation(0).withGamma(3), 3)).isGreaterThan(0.9);
    assertThat(coverage(Noise.NORMAL, PLAIN.withCorrelation(0), 3)).isLessThan(0.86);
  }

  @Test
  void aCorrelationLeavesObservedUnitsAloneAndSaysWhyItCannotBound() {
    PredictionFrame observed = unit().y(7).treated(true).build();
    Intervals found = ladders().predictEffect(observed, PLAIN.withCorrelation(0.5));
    assertThat(found.lower(0)).isEqualTo(ladders().predictEffect(observed).lower(0));
    assertThat(found.warnings()).singleElement().asString().contains("changed nothing");
    Query strict = PLAIN.withAlpha(0.02);
    assertThat(ladders().predictEffect(unit().build(), strict.withCorrelation(0)).upper(0))
        .as("Bonferroni's end, which is finite")
        .isEqualTo(3 + 990 + 99);
    Intervals open =
        ladders().predictEffect(unit().build(), PLAIN.withCorrelation(0).withAlpha(0.01));
    assertThat(open.status(0)).isEqualTo(Status.UNBOUNDED);
    assertThat(open.warnings()).singleElement().asString().contains("2 / alpha");
    assertThatThrownBy(
            () -> ladders().predictEffect(observed, PLAIN.withCorrelation(0).with(Method.PAC)))
        .hasMessageContaining("cannot be combined");
  }

  @Test
  void eachArmSpendsItsShareOfAlpha() {
    Intervals found =
        ladders().predictEffect(unit().build(), PLAIN.withAlphaShare(0.8).withMinAlpha(true));
    // The treated arm misses 8 in 100 and the control arm 2.
    assertThat(found.upper(0)).isEqualTo(3 + 920 + 98);
    assertThat(found.minAlpha(0)).isCloseTo(0.01 / 0.2, within(1e-12));
  }

  @Test
  void anEstimateUsesTheOutcomeWhereThereIsOne() {
    Query query = PLAIN.withEstimate(true).withGamma(1, 2).with(Side.LOWER);
    assertThat(ladders().predictEffect(unit().build(), query).column("estimate").toArray())
        .containsExactly(3, 3);
    assertThat(ladders().predictEffect(unit().y(7).treated(true).build(), query).estimate(1))
        .isEqualTo(6);
    assertThat(ladders().predictEffect(unit().y(7).treated(false).build(), query).estimate(1))
        .isEqualTo(-3);
    assertThat(ladders().predictOutcome(unit().build(), Arm.CONTROL, query).estimate(0)).isOne();
  }
}
