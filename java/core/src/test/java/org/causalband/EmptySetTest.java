package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.covers;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.values;

import java.util.List;
import java.util.Random;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Sides;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An empty set is certain to miss, and is never a finding. */
class EmptySetTest {
  private static PredictionFrame rare(int n, Random random) {
    double[] treated = each(n, i -> i % 2);
    double[] risk = each(n, i -> 0.04 * random.nextDouble());
    return PredictionFrame.builder()
        .y(each(n, i -> random.nextDouble() < risk[i] * (1 + treated[i]) ? 1 : 0))
        .treated(treated)
        .propensity(0.5)
        .mean(Arm.CONTROL, risk)
        .mean(Arm.TREATED, each(n, i -> 2 * risk[i]))
        .build();
  }

  @ParameterizedTest
  @EnumSource(Direction.class)
  void aBinarySetHoldsTheLikelierValue(Direction direction) {
    Random random = new Random(1);
    Calibration calibration =
        Conformal.conformalize(
            rare(2000, random), CalibrationOptions.withDefaults().with(OutcomeType.BINARY));
    PredictionFrame units = rare(2000, random);
    Query query = QUERY.with(direction).with(Sides.testing(direction));
    Intervals outcomes = calibration.predictOutcome(units, Arm.CONTROL, query);
    assertThat(coverage(outcomes, new double[2000])).isEqualTo(1);
    Intervals effects = calibration.predictEffect(units, query);
    double[] significant = values(calibration.gammaValues(units, query), "significant");
    double[] p = values(calibration.pValues(units, query), "p_value");
    double[] y = values(units, "y");
    assertThat(significant).contains(1);
    for (int row = 0; row < 2000; row++) {
      assertThat(effects.status(row)).isEqualTo(Status.OK);
      assertThat(significant[row] == 1)
          .isEqualTo(!covers(effects, row, 0))
          .isEqualTo(p[row] <= 0.1);
      assertThat(significant[row])
          .as("only a unit with the event stands out")
          .isLessThanOrEqualTo(y[row]);
    }
  }

  @Test
  void otherEmptySetsAreCountedAndAreNoFindings() {
    // Quantiles far too wide give a negative threshold, which empties the two narrow units'
    // intervals.
    PredictionFrame rows =
        PredictionFrame.builder()
            .y(each(200, i -> i / 100.0 - 1))
            .treated(new double[200])
            .propensity(0.5)
            .quantiles(Arm.CONTROL, Rows.filled(200, -5), Rows.filled(200, 5))
            .build();
    PredictionFrame units =
        PredictionFrame.builder()
            .y(0, 3, 3)
            .treated(1, 1, 1)
            .propensity(0.5)
            .quantiles(Arm.CONTROL, new double[] {-1, -1, -5}, new double[] {1, 1, 5})
            .build();
    Calibration calibration = Conformal.conformalize(rows);
    Query either = QUERY.with(Direction.EITHER).withFdr(0.3).withSeed(1);
    Intervals effects = calibration.predictEffect(units, either);
    assertThat(List.of(effects.status(0), effects.status(1), effects.status(2)))
        .containsExactly(Status.EMPTY, Status.EMPTY, Status.OK);
    assertThat(effects.warnings())
        .singleElement()
        .asString()
        .startsWith("2 of 3 intervals are empty");
    GammaValues gammas = calibration.gammaValues(units, either);
    assertThat(values(gammas, "significant")).containsExactly(0, 0, 1);
    assertThat(gammas.warnings()).singleElement().asString().contains("2 of 3");
    assertThat(values(calibration.pValues(units, either), "p_value"))
        .containsExactly(1, 1, 1 / 201.0);
    assertThat(values(calibration.selectUnits(units, either), "selected")).containsExactly(0, 0, 1);
  }
}
