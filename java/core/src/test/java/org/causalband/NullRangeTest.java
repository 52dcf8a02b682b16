package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.causalband.validation.Noise;
import org.causalband.validation.WorstCaseCoverage;
import org.junit.jupiter.api.Test;

/** Jin, Ren and Candès's null sets that are intervals, and their worst-case distribution. */
class NullRangeTest {
  private static final Query EITHER = Query.withDefaults().with(Direction.EITHER);

  @Test
  void aRangeIsRejectedWhenItsNearerEndIs() {
    Random random = new Random(1);
    Calibration calibration = Noise.NORMAL.draw(1000, 0, 1, random).calibration();
    PredictionFrame units = Noise.HEAVY.draw(400, 0, 1, random).observed();
    Query range = EITHER.withMargin(-0.5, 1);
    GammaValues found = calibration.gammaValues(units, range);
    PValues pValues = calibration.pValues(units, range);
    Intervals effects = calibration.predictEffect(units);
    int[] beyond = new int[2];
    for (int end = 0; end < 2; end++) {
      Query point = EITHER.withMargin(end == 0 ? -0.5 : 1);
      GammaValues expected = calibration.gammaValues(units, point);
      PValues expectedP = calibration.pValues(units, point);
      for (int i = 0; i < units.size(); i++) {
        if (end == 0 ? effects.upper(i) < -0.5 : effects.lower(i) > 1) {
          beyond[end]++;
          assertThat(found.gammaValue(i)).isCloseTo(expected.gammaValue(i), within(1e-6));
          assertThat(pValues.pValue(i)).isCloseTo(expectedP.pValue(i), within(1e-6));
        }
      }
    }
    assertThat(Math.min(beyond[0], beyond[1])).isGreaterThan(5);
    assertThat(IntStream.range(0, units.size()).filter(found::significant))
        .hasSize(beyond[0] + beyond[1]);
    assertThat(found.guarantee()).contains("effect lies from -0.5 to 1");
    assertThatThrownBy(() -> calibration.gammaValues(units, range.with(Direction.POSITIVE)))
        .hasMessageContaining("Set direction to 'either'");
  }

  private static double worstCoverage(Query query) {
    Random random = new Random(2);
    return IntStream.range(0, 100)
        .mapToDouble(run -> WorstCaseCoverage.of(1000, query, 2, random))
        .average()
        .orElseThrow();
  }

  @Test
  void sharpCoversJustEnoughInTheWorstCase() {
    Query query = Query.withDefaults().withGamma(2);
    assertThat(worstCoverage(query.with(Method.SHARP))).isBetween(0.895, 0.91);
    assertThat(worstCoverage(query)).isGreaterThan(0.93);
    assertThat(worstCoverage(query.withGamma(1))).isLessThan(0.83);
  }
}
