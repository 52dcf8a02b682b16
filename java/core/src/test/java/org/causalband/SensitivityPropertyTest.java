package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.mixed;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.unobserved;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.Sides;
import org.junit.jupiter.api.Test;

/** Intervals, p-values and Γ-values are three views of one test. */
class SensitivityPropertyTest {
  private static Analysis analysis(long seed, boolean tied) {
    int rows = 60 + new Random(seed).nextInt(1500);
    return Conformal.conformalize(study(rows, seed, tied)).on(mixed(study(12, seed + 1, tied)));
  }

  private static boolean finds(Analysis units, int row, Query query, Direction direction) {
    Intervals found = units.predictEffect(query.with(Sides.testing(direction)));
    return found.lower(row) > query.margin() || found.upper(row) < query.margin();
  }

  private static void assertNested(Intervals growing) {
    for (int row = 12; row < growing.size(); row++) {
      assertThat(growing.lower(row)).isLessThanOrEqualTo(growing.lower(row - 12));
      assertThat(growing.upper(row)).isGreaterThanOrEqualTo(growing.upper(row - 12));
    }
  }

  @Property(seed = "6", tries = 300)
  void intervalsAreNestedInGammaAndAlpha(
      @ForAll long seed,
      @ForAll boolean tied,
      @ForAll Method method,
      @ForAll Side side,
      @ForAll Bound bound) {
    Analysis units = analysis(seed, tied);
    Query query = QUERY.with(method).with(side).with(bound);
    assertNested(
        units.predictEffect(query.withAlpha(0.3).withGamma(each(60, i -> Math.pow(1.023, i)))));
    assertNested(
        units.predictEffect(query.withGamma(1.3).withAlpha(each(45, i -> 0.5 - 0.01 * i))));
  }

  @Property(seed = "7", tries = 300)
  void aGammaValueIsWhereTheIntervalReachesTheMargin(
      @ForAll long seed, @ForAll boolean tied, @ForAll Method method, @ForAll Direction direction) {
    Analysis units = analysis(seed, tied);
    Query query = QUERY.with(method).with(direction).withAlpha(0.3).withMargin((int) (seed % 2));
    GammaValues found = units.gammaValues(query);
    for (int row = 0; row < found.size(); row++) {
      double gamma = found.gammaValue(row);
      assertThat(found.significant(row)).isEqualTo(finds(units, row, query, direction));
      assertThat(finds(units, row, query.withGamma(Math.max(1, gamma * (1 - 1e-9))), direction))
          .isEqualTo(found.significant(row));
      assertThat(
              finds(
                  units,
                  row,
                  query.withGamma(gamma * (method == Method.PAC ? 1.0101 : 1 + 1e-9)),
                  direction))
          .isFalse();
    }
  }

  @Property(seed = "8", tries = 300)
  void aPValueIsTheSmallestAlphaThatFinds(
      @ForAll long seed, @ForAll boolean tied, @ForAll boolean sharp, @ForAll Direction direction) {
    Analysis units = analysis(seed, tied);
    Query query = QUERY.with(sharp ? Method.SHARP : Method.MARGINAL).with(direction).withGamma(1.4);
    PValues found = units.pValues(query);
    for (int row = 0; row < found.size(); row++) {
      double p = found.pValue(row);
      assertThat(finds(units, row, query.withAlpha(p - 1e-8), direction)).isFalse();
      assertThat(p == 1 || finds(units, row, query.withAlpha(p), direction)).isTrue();
    }
  }

  @Property(seed = "9", tries = 60)
  void minAlphaIsTheEdgeOfBoundedness(@ForAll long seed, @ForAll Method method) {
    Analysis units = analysis(seed, false);
    Query query = QUERY.with(method).withGamma(1.2);
    Intervals found = units.predictEffect(query.withMinAlpha(true));
    for (int row = 0; row < found.size(); row++) {
      double least = found.minAlpha(row);
      assertThat(units.predictEffect(query.withAlpha(least - 1e-8)).status(row))
          .isEqualTo(Status.UNBOUNDED);
      assertThat(
              least == 1
                  || units.predictEffect(query.withAlpha(least)).status(row) != Status.UNBOUNDED)
          .isTrue();
    }
  }

  @Test
  void theCurveSummarisesTheIntervals() {
    Analysis units = Conformal.conformalize(study(300, 1, false)).on(mixed(study(101, 2, false)));
    Query query = QUERY.withAlpha(0.1, 0.2).withGamma(1, 2.5);
    Table curve = units.sensitivityCurve(query);
    for (int setting = 0; setting < 4; setting++) {
      Intervals one = units.predictEffect(Grid.at(query, setting));
      double[] widths =
          Arrays.stream(each(101, i -> one.upper(i) - one.lower(i))).sorted().toArray();
      assertThat(values(curve, "positive")[setting])
          .isEqualTo(mean(101, i -> one.lower(i) > 0 ? 1 : 0));
      assertThat(values(curve, "negative")[setting])
          .isEqualTo(mean(101, i -> one.upper(i) < 0 ? 1 : 0));
      assertThat(values(curve, "unbounded")[setting])
          .isEqualTo(mean(101, i -> one.upper(i) == INF ? 1 : 0));
      assertThat(values(curve, "median_width")[setting]).isEqualTo(widths[50]);
    }
  }

  @Test
  void hoeffdingsThresholdIsThePublishedOne() {
    PredictionFrame frame = study(30_000, 1, false);
    double[] y = values(frame, "y");
    double[] hi = values(frame, "hi1");
    double[] e = values(frame, "propensity");
    double[] treated = values(frame, "treated");
    int[] rows =
        IntStream.range(0, y.length)
            .filter(i -> treated[i] == 1)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> hi[i] - y[i]))
            .mapToInt(i -> i)
            .toArray();
    for (double share : new double[] {0.5, (double) rows.length / y.length}) {
      double most = share * (1 + 1.5 * 0.85 / 0.15);
      double room = rows.length * (0.2 - most * Math.sqrt(Math.log(40) / (2 * rows.length)));
      int k = 0;
      while ((room -= share * (1 + 1.5 * (1 - e[rows[k]]) / e[rows[k]])) >= 0) {
        k++;
      }
      Query query =
          QUERY
              .with(Method.PAC)
              .with(Bound.HOEFFDING)
              .with(Side.UPPER)
              .withAlpha(0.2)
              .withGamma(1.5)
              .withPropensityRange(0.15, 0.85);
      Intervals found =
          Conformal.conformalize(frame)
              .predictOutcome(
                  take(frame, rows[k]),
                  Arm.TREATED,
                  share == 0.5 ? query.withTreatedShare(0.5) : query);
      assertThat(found.upper(0)).isCloseTo(y[rows[k]], within(1e-12));
    }
  }

  @Test
  void aUnitOutsideThePropensityRangeIsUnbounded() {
    PredictionFrame frame = study(3000, 1, false);
    Query query = QUERY.with(Method.PAC).withPropensityRange(0.15, 0.85);
    Intervals found =
        Conformal.conformalize(frame)
            .predictOutcome(with(take(frame, 0, 1), "propensity", 0, 0.01), Arm.TREATED, query);
    assertThat(List.of(found.status(0), found.status(1)))
        .containsExactly(Status.UNBOUNDED, Status.OK);
  }

  @Test
  void pacHalvesAlphaAndDeltaForNewUnits() {
    PredictionFrame frame = study(3000, 1, false);
    PredictionFrame unit = unobserved(take(frame, 0));
    Query pac = QUERY.with(Method.PAC);
    Analysis halves = Conformal.conformalize(frame).on(unit);
    Query half = pac.withAlpha(0.05).withDelta(0.025);
    assertThat(Conformal.conformalize(frame).predictEffect(unit, pac).lower(0))
        .isEqualTo(
            halves.predictOutcome(Arm.TREATED, half).lower(0)
                - halves.predictOutcome(Arm.CONTROL, half).upper(0));
  }
}
