package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.reference;
import static org.causalband.Fixtures.values;

import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.junit.jupiter.api.Test;

/**
 * Other implementations' results: cfsensitivity, cfcausal 0.2.1, and Jin, Ren and Candès's code.
 */
class ReferenceTest {
  @Test
  void outcomeIntervalsMatchCfsensitivity() throws IOException {
    Analysis units =
        Conformal.conformalize(reference("nlsm-grf/calibration.csv"))
            .on(reference("nlsm-grf/units.csv"));
    Map<String, Column> expected = reference("nlsm-grf/expected_outcomes.csv").columns();
    assertThat(expected.get("unit").size()).isGreaterThan(1000);
    for (int row = 0; row < expected.get("unit").size(); row++) {
      Query query =
          QUERY
              .with(Text.constant(Population.class, expected.get("population").label(row)))
              .with(Text.constant(Side.class, expected.get("side").label(row)))
              .withAlpha(expected.get("alpha").number(row))
              .withGamma(expected.get("gamma").number(row));
      Intervals found =
          units.predictOutcome(Arm.values()[(int) expected.get("arm").number(row)], query);
      int unit = (int) expected.get("unit").number(row) - 1;
      assertThat(found.lower(unit)).isCloseTo(expected.get("lower").number(row), within(1e-9));
      assertThat(found.upper(unit)).isCloseTo(expected.get("upper").number(row), within(1e-9));
    }
  }

  @Test
  void gammaValuesMatchTheAuthorsBisection() throws IOException {
    GammaValues found =
        Conformal.conformalize(reference("nlsm-grf/calibration.csv"))
            .gammaValues(reference("nlsm-grf/units.csv"));
    PredictionFrame expected = reference("nlsm-grf/expected_gamma_values.csv");
    assertThat(
            Arrays.stream(values(expected, "unit"))
                .map(unit -> found.gammaValue((int) unit - 1))
                .toArray())
        .containsExactly(values(expected, "gamma_value"), within(0.011));
  }

  @Test
  void weightedCvPlusMatchesCfcausal() throws IOException {
    PredictionFrame rows = reference("cv-plus/calibration.csv");
    PredictionFrame units = reference("cv-plus/units.csv");
    double[] score = values(rows, "score");
    PredictionFrame frame =
        PredictionFrame.builder()
            .y(new double[score.length])
            .treated(Rows.filled(score.length, 1))
            .propensity(0.5)
            .quantiles(Arm.TREATED, score, Arrays.stream(score).map(s -> -s).toArray())
            .shift(values(rows, "weight"))
            .column("fold", rows.columns().get("fold"))
            .build();
    PredictionFrame.Builder asked = PredictionFrame.builder().shift(values(units, "weight"));
    units
        .columns()
        .forEach((name, column) -> asked.column(name.replace("_fold", "1_fold"), column));
    Intervals found =
        Conformal.conformalize(frame, CalibrationOptions.withDefaults().with(Resampling.CV_PLUS))
            .predictOutcome(asked.build(), Arm.TREATED, QUERY.with(Population.TREATED));
    for (int unit = 0; unit < units.size(); unit++) {
      assertThat(found.lower(unit)).isCloseTo(values(units, "expected_lower")[unit], within(1e-6));
      assertThat(found.upper(unit)).isCloseTo(values(units, "expected_upper")[unit], within(1e-6));
    }
  }
}
