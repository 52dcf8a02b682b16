package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;
import static org.causalband.Fixtures.mixed;
import static org.causalband.Fixtures.onThreads;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.unobserved;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.causalband.internal.Rows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RanksAndWeightsTest {
  private static double threshold(int n, double weight, double unit, double alpha) {
    return Conformal.weightedThreshold(
        each(n, i -> i + 1), Rows.filled(n, weight), new double[] {unit}, alpha)[0];
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.1, 1e-200, 1e200})
  void equalWeightsGiveTheTextbookRanks(double weight) {
    assertThat(threshold(8, weight, weight, 0.1)).isEqualTo(INF);
    assertThat(threshold(9, weight, weight, 0.1)).isEqualTo(9);
    assertThat(threshold(19, weight, weight, 0.1)).isEqualTo(18);
  }

  @Test
  void theUnitsOwnWeightCounts() {
    assertThat(threshold(4, 1, 1, 0.2)).isEqualTo(4);
    assertThat(threshold(4, 1, 2, 0.2)).isEqualTo(INF);
    assertThat(threshold(4, 1, 0.1, 0.1)).isEqualTo(4);
    assertThat(threshold(4, 1, INF, 0.1)).isEqualTo(INF);
    assertThat(threshold(4, 0, 0, 0.1)).isEqualTo(INF);
  }

  private static Intervals newUnit(int perArm) {
    PredictionFrame frame =
        arm(0, 0.5, each(2 * perArm, i -> i)).treated(each(2 * perArm, i -> i % 2)).build();
    return Conformal.conformalize(frame).predictEffect(unobserved(take(frame, 0, 1)));
  }

  @Test
  void bothOutcomesMissingNeedsNineteenRowsAnArm() {
    assertThat(newUnit(18).status(0)).isEqualTo(Status.UNBOUNDED);
    assertThat(newUnit(18).warnings())
        .singleElement()
        .asString()
        .contains("at least 19 rows", "has 18", "0.106");
    assertThat(newUnit(19).status(0)).isEqualTo(Status.OK);
    assertThat(newUnit(19).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "TREATED, CONTROL, 4, 1",
    "CONTROL, TREATED, 0.25, 1",
    "TREATED, ALL, 5, 2",
    "CONTROL, ALL, 1.25, 2"
  })
  void aPropensityOfOneFifthGivesTheseWeights(
      Arm arm, Population population, double weight, double ofHalf) {
    Calibration calibration = Conformal.conformalize(arm(arm.ordinal(), 0.5, 1).build());
    Intervals found =
        calibration.predictOutcome(
            arm(0, 0.2, 0).build(), arm, QUERY.with(population).withMinAlpha(true));
    assertThat(found.minAlpha(0)).isCloseTo(weight / (weight + ofHalf), within(1e-15));
  }

  private static PredictionFrame swapped(PredictionFrame frame) {
    return PredictionFrame.builder()
        .y(values(frame, "y"))
        .treated(Arrays.stream(values(frame, "treated")).map(t -> 1 - t).toArray())
        .propensity(Arrays.stream(values(frame, "propensity")).map(e -> 1 - e).toArray())
        .quantiles(Arm.CONTROL, values(frame, "lo1"), values(frame, "hi1"))
        .quantiles(Arm.TREATED, values(frame, "lo0"), values(frame, "hi0"))
        .build();
  }

  @Test
  void swappingTheArmsNegatesTheEffects() {
    PredictionFrame frame = study(600, 1, false);
    PredictionFrame units = mixed(study(60, 2, false));
    Intervals one = Conformal.conformalize(frame).predictEffect(units, QUERY.withGamma(1.5));
    Intervals other =
        Conformal.conformalize(swapped(frame)).predictEffect(swapped(units), QUERY.withGamma(1.5));
    assertThat(values(other, "lower")).isEqualTo(each(60, i -> -one.upper(i)));
    assertThat(values(other, "upper")).isEqualTo(each(60, i -> -one.lower(i)));
  }

  @Test
  void aUnitsIntervalDoesNotDependOnItsCompany() {
    Calibration calibration = Conformal.conformalize(study(3000, 1, false));
    PredictionFrame crowd = study(1_000_000, 2, false);
    crowd =
        with(
            crowd,
            "propensity",
            Column.of(each(crowd.size(), i -> i % 1000 == 7 ? 0.3 : Math.pow(10, -i % 12))));
    Intervals all = calibration.predictEffect(crowd);
    for (int row : new int[] {7, 500_007, 13, 999_999}) {
      Intervals alone = calibration.predictEffect(take(crowd, row));
      assertThat(new double[] {all.lower(row), all.upper(row)})
          .containsExactly(alone.lower(0), alone.upper(0));
    }
  }

  @Test
  void aNegativeThresholdCanEmptyAnInterval() {
    PredictionFrame frame =
        PredictionFrame.builder()
            .y(new double[9])
            .treated(Rows.filled(9, 1))
            .propensity(0.5)
            .quantiles(Arm.TREATED, Rows.filled(9, -0.8), Rows.filled(9, 0.8))
            .build();
    PredictionFrame unit = with(with(take(frame, 0), "lo1", 0, 1), "hi1", 0, 2);
    assertThat(Conformal.conformalize(frame).predictOutcome(unit, Arm.TREATED, QUERY).status(0))
        .isEqualTo(Status.EMPTY);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void certainPropensitiesAreUnboundedOrRefusedAndNeverNaN(Method method) {
    PredictionFrame frame = study(2000, 1, false);
    PredictionFrame units = with(with(take(frame, 0, 1), "propensity", 0, 0), "propensity", 1, 1);
    Calibration calibration = Conformal.conformalize(frame);
    Query query = QUERY.with(method).withGamma(2);
    for (PredictionFrame given : List.of(units, unobserved(units))) {
      Intervals found = calibration.predictEffect(given, query);
      assertThat(ends(found)).isDeepEqualTo(new double[][] {{-INF, -INF}, {INF, INF}, {1, 1}});
      assertThat(found.warnings()).singleElement().asString().contains("Poor overlap");
      assertThat(values(calibration.gammaValues(given, query), "gamma_value"))
          .containsExactly(1, 1);
      assertThat(values(calibration.pValues(given, QUERY), "p_value")).containsExactly(1, 1);
    }
    assertThatThrownBy(() -> Conformal.conformalize(with(frame, "propensity", 1, 0)))
        .hasMessageContainingAll("overlap", "row 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tied", "sorted", "reversed", "outlier"})
  void aMillionAwkwardScoresAreRankedRightly(String shape) {
    int n = 1_000_000;
    Random random = new Random(1);
    double[] y =
        each(
            n,
            i ->
                switch (shape) {
                  case "tied" -> 3;
                  case "sorted" -> i;
                  case "reversed" -> n - i;
                  default -> i == 5 ? 1e300 : random.nextDouble();
                });
    Calibration calibration = Conformal.conformalize(arm(1, 0.5, y).build());
    Arrays.sort(y);
    PredictionFrame unit = arm(1, 0.5, 0).build();
    assertThat(calibration.predictOutcome(unit, Arm.TREATED, QUERY).upper(0)).isEqualTo(y[900_000]);
    assertThat(calibration.predictOutcome(unit, Arm.TREATED, QUERY.withAlpha(0.5)).upper(0))
        .isEqualTo(y[500_000]);
  }

  @Test
  void neitherThreadsNorEarlierCallsChangeABit() {
    PredictionFrame frame =
        with(study(300_000, 1, false), "shift", Column.of(each(300_000, i -> 1 + i % 7)));
    PredictionFrame units = take(frame, Rows.all(150_000));
    Function<Calibration, double[][]> answers =
        c ->
            new double[][] {
              values(c.predictEffect(mixed(units), QUERY.withGamma(1, 2)), "lower"),
              values(c.gammaValues(units), "gamma_value")
            };
    double[][] fromTheTop = onThreads(1, () -> answers.apply(Conformal.conformalize(frame)));
    Calibration sorted = Conformal.conformalize(frame);
    sorted.pValues(units, QUERY);
    sorted.predictEffect(units, QUERY.withAlpha(0.6));
    assertThat(
            Arrays.deepEquals(
                onThreads(2, () -> answers.apply(Conformal.conformalize(frame))), fromTheTop))
        .isTrue();
    assertThat(Arrays.deepEquals(answers.apply(sorted), fromTheTop)).isTrue();
  }

  @Test
  void roundingNeverLeavesOutAnOutcomeThatTiesWithTheThreshold() {
    int plainSumFails = 0;
    for (int tenths = 1; tenths < 100; tenths++) {
      for (double mu = -2.95; mu < 0; mu += 0.1) {
        double y = tenths / 10.0;
        plainSumFails += mu + (y - mu) < y ? 1 : 0;
        PredictionFrame frame =
            arm(0, 0.5, Rows.filled(19, y)).mean(Arm.CONTROL, Rows.filled(19, mu)).build();
        Analysis same = Conformal.conformalize(frame).on(with(take(frame, 0), "treated", 0, 1));
        assertThat(same.predictOutcome(Arm.CONTROL, QUERY).upper(0)).isGreaterThanOrEqualTo(y);
        assertThat(same.predictEffect(QUERY).lower(0)).isLessThanOrEqualTo(0);
      }
    }
    assertThat(plainSumFails).isPositive();
  }

  @Test
  void groupsAreCalibratedApart() {
    PredictionFrame frame = study(900, 1, false);
    PredictionFrame grouped = with(frame, "group", Column.of(each(900, i -> i % 3)));
    int[] rows = Rows.filter(Rows.all(900), row -> row % 3 == 2);
    Intervals together = Conformal.conformalize(grouped).predictEffect(grouped);
    Intervals apart = Conformal.conformalize(take(frame, rows)).predictEffect(take(frame, rows));
    assertThat(Rows.map(rows, together::lower)).isEqualTo(values(apart, "lower"));
    assertThat(together.guarantee()).contains("within each group");
  }

  @Test
  void unboundedIntervalsNameTheirCause() {
    Calibration calibration = Conformal.conformalize(arm(0, 0.5, each(50, i -> i)).build());
    assertThat(calibration.predictEffect(arm(1, 0.5, 0).build(), QUERY.withGamma(5)).warnings())
        .singleElement()
        .asString()
        .contains("Large gamma")
        .doesNotContain("overlap");
    assertThat(calibration.predictEffect(arm(1, 0.99, 0).build()).warnings())
        .singleElement()
        .asString()
        .contains("Poor overlap")
        .doesNotContain("gamma");
    assertThat(calibration.predictEffect(arm(1, 0.5, 0).build(), QUERY.withAlpha(0.01)).warnings())
        .singleElement()
        .asString()
        .contains("Too few calibration rows", "at least 99", "alpha 0.02 is possible");
  }

  @Test
  void theSummaryGivesKishsEffectiveSize() {
    Table summary =
        Conformal.conformalize(arm(1, 0.5, 0, 0).propensity(new double[] {0.5, 0.2}).build())
            .summary();
    assertThat(values(summary, "rows")).containsExactly(0, 2);
    assertThat(values(summary, "effective_size"))
        .containsExactly(new double[] {0, 49.0 / 29}, within(1e-12));
    assertThat(values(summary, "effective_size_other"))
        .containsExactly(new double[] {0, 25.0 / 17}, within(1e-12));
  }
}
