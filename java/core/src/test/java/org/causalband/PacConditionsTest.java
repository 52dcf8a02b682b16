package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.unobserved;
import static org.causalband.Fixtures.with;

import java.util.List;
import java.util.Random;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

/**
 * The two conditions of PAC's proof that ordinary data can break: the bets' order, and the limit on
 * weights.
 */
class PacConditionsTest {
  private static final Query PAC = QUERY.with(Method.PAC).with(Side.UPPER);

  @Test
  void theOrderOfBetsOwesNothingToTiedOutcomes() {
    Random random = new Random(1);
    PredictionFrame unit = unobserved(arm(1, 0.5, 0).build());
    int[] leftOutOnes = new int[2];
    for (int run = 0; run < 2000; run++) {
      Calibration calibration =
          Conformal.conformalize(
              arm(1, 0.5, each(118, i -> random.nextDouble() < 0.1001 ? 1 : 0)).build());
      leftOutOnes[0] += calibration.predictOutcome(unit, Arm.TREATED, PAC).upper(0) < 1 ? 1 : 0;
      leftOutOnes[1] +=
          calibration.predictOutcome(unit, Arm.TREATED, PAC.with(Method.MARGINAL)).upper(0) < 1
              ? 1
              : 0;
    }
    assertThat(leftOutOnes[0] / 2000.0).isBetween(0.005, 0.05);
    assertThat(leftOutOnes[1] / 2000.0)
        .as("the marginal method makes no such claim")
        .isGreaterThan(0.25);
  }

  @Test
  void rowsSortedByOutcomeNeedARandomSeed() {
    Calibration sorted = Conformal.conformalize(arm(1, 0.5, each(200, i -> i)).build());
    PredictionFrame unit = unobserved(arm(1, 0.5, 0).build());
    assertThat(sorted.predictOutcome(unit, Arm.TREATED, PAC).warnings())
        .singleElement()
        .asString()
        .contains("sorted by outcome", "seed");
    assertThat(sorted.predictOutcome(unit, Arm.TREATED, PAC.withSeed(8231)).warnings()).isEmpty();
  }

  @Test
  void aUnitHeavierThanEveryCalibrationRowIsUnbounded() {
    Random random = new Random(2);
    PredictionFrame rows =
        with(
            arm(1, 0.5, each(500, i -> random.nextGaussian())).build(),
            "propensity",
            Column.of(each(500, i -> 0.4 + 0.2 * random.nextDouble())));
    Intervals found =
        Conformal.conformalize(rows)
            .predictOutcome(
                with(unobserved(arm(1, 0.5, 0, 0).build()), "propensity", 0, 1e-6),
                Arm.TREATED,
                PAC);
    assertThat(List.of(found.status(0), found.status(1)))
        .containsExactly(Status.UNBOUNDED, Status.OK);
    assertThat(found.warnings())
        .singleElement()
        .asString()
        .contains("1 of 2", "Beyond the limit on weights");
  }

  @Test
  void aRareStratumOfTheTargetIsCovered() {
    // A stratum with five times the noise is 0.2% of the trial and a quarter of the target.
    double[] shifts = {0.75 / 0.998, 0.25 / 0.002};
    PredictionFrame units = with(unobserved(arm(1, 0.5, 0, 0).build()), "shift", Column.of(shifts));
    NormalDistribution normal = NormalDistribution.of(0, 1);
    Random random = new Random(3);
    int fellShort = 0;
    int wouldHave = 0;
    for (int run = 0; run < 300; run++) {
      double[] rare = each(300, i -> random.nextDouble() < 0.002 ? 1 : 0);
      Calibration calibration =
          Conformal.conformalize(
              with(
                  arm(1, 0.5, each(300, i -> (1 + 4 * rare[i]) * random.nextGaussian())).build(),
                  "shift",
                  Column.of(each(300, i -> shifts[(int) rare[i]]))));
      Intervals found = calibration.predictOutcome(units, Arm.TREATED, PAC);
      double usual = 0.75 * normal.survivalProbability(found.upper(0));
      fellShort += usual + 0.25 * normal.survivalProbability(found.upper(1) / 5) > 0.1 ? 1 : 0;
      wouldHave += usual + 0.25 * normal.survivalProbability(found.upper(0) / 5) > 0.1 ? 1 : 0;
      assertThat(found.guarantee()).contains("heaviest calibration row");
      assertThat(calibration.predictOutcome(units, Arm.TREATED, PAC.withMaxShift(125)).status(0))
          .as("300 rows cannot vouch for weights this uneven")
          .isEqualTo(Status.UNBOUNDED);
    }
    assertThat(fellShort).isLessThanOrEqualTo(15);
    assertThat(wouldHave).as("with one threshold for both strata").isGreaterThan(100);
  }

  @Test
  void maxShiftIsCheckedAndUsed() {
    Random random = new Random(4);
    PredictionFrame rows =
        with(
            arm(1, 0.5, each(2000, i -> random.nextGaussian())).build(),
            "shift",
            Column.of(each(2000, i -> 1 + i % 2)));
    PredictionFrame units =
        with(unobserved(arm(1, 0.5, 0, 0).build()), "shift", Column.of(3.0, 3.1));
    Calibration calibration = Conformal.conformalize(rows);
    Intervals found = calibration.predictOutcome(units, Arm.TREATED, PAC.withMaxShift(3));
    assertThat(List.of(found.status(0), found.status(1)))
        .containsExactly(Status.OK, Status.UNBOUNDED);
    assertThatThrownBy(() -> calibration.predictOutcome(units, Arm.TREATED, PAC.withMaxShift(1.5)))
        .hasMessageContaining("max_shift is 1.5, but a calibration row has a shift of 2");
  }
}
