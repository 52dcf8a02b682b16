package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Each guarantee under worst-case confounding, beside a control that ignores it and must fail. */
class GuaranteeSimulationTest {
  private static final double GAMMA = 2;
  private static final Query UPPER = QUERY.with(Side.UPPER).with(Population.TREATED);

  private final WorstCase world = new WorstCase(GAMMA, new Random(1));

  private double missed(Calibration calibration, Query query) {
    return world.missed(
        calibration
            .predictOutcome(world.draw(1, Arm.TREATED, i -> 0).frame(), Arm.CONTROL, query)
            .upper(0));
  }

  @Test
  void marginalAndSharpCoverWhereGammaOneDoesNot() {
    List<Calibration> runs = Stream.generate(() -> world.calibration(400)).limit(3000).toList();
    ToDoubleFunction<Query> miss = query -> mean(runs.size(), run -> missed(runs.get(run), query));
    assertThat(miss.applyAsDouble(UPPER.withGamma(GAMMA))).isBetween(0.03, 0.1);
    // Sharp: it spends nearly all of alpha. The Monte Carlo error is 0.0006.
    assertThat(miss.applyAsDouble(UPPER.withGamma(GAMMA).with(Method.SHARP)))
        .isBetween(0.085, 0.102);
    assertThat(miss.applyAsDouble(UPPER)).isGreaterThan(0.17);
  }

  @ParameterizedTest
  @CsvSource({
    "BETTING, false, false",
    "BETTING, true, false",
    "HOEFFDING, true, true",
    "HOEFFDING, true, false"
  })
  void pacFallsShortInAtMostDeltaOfRuns(Bound bound, boolean sorted, boolean shareKnown) {
    List<Calibration> runs = new ArrayList<>();
    for (int run = 0; run < 300; run++) {
      PredictionFrame frame =
          world.draw(bound == Bound.BETTING ? 2000 : 8000, null, i -> 0).frame();
      double[] y = values(frame, "y");
      int[] order =
          IntStream.range(0, y.length)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> sorted ? y[i] : i))
              .mapToInt(i -> i)
              .toArray();
      runs.add(Conformal.conformalize(take(frame, order)));
    }
    Query base = UPPER.withAlpha(0.2).withDelta(0.1).with(Method.PAC).with(bound);
    Query pac = shareKnown ? base.withTreatedShare(0.5) : base;
    ToDoubleFunction<Query> shortfalls =
        query -> mean(300, run -> missed(runs.get(run), query) > 0.2 ? 1 : 0);
    assertThat(shortfalls.applyAsDouble(pac.withGamma(GAMMA))).isLessThanOrEqualTo(0.1);
    assertThat(missed(runs.get(0), pac.withGamma(GAMMA))).as("a bounded interval").isPositive();
    assertThat(shortfalls.applyAsDouble(pac)).isGreaterThan(0.5);
    assertThat(shortfalls.applyAsDouble(UPPER.withAlpha(0.2).withGamma(GAMMA).with(Method.SHARP)))
        .isGreaterThan(0.3);
  }

  /** Whether the published lower bet accepts a threshold that covers just under 90%. */
  private static boolean pluggedInWins(double[] y, double[] treated, double weight) {
    double h = 0.9 / weight;
    double stake =
        h >= 1
            ? 1
            : Math.min(
                1, Math.sqrt(2 * Math.log(40) / (Arrays.stream(treated).sum() * h * (1 - h))));
    double capital = 1;
    for (int i = 0; i < y.length && capital < 40; i++) {
      capital *= 1 + treated[i] * stake * ((y[i] < 0.9 ? 1 : 0) - h);
    }
    return capital >= 40;
  }

  @Test
  void pacHoldsInATrialWhereTheFramesOwnShareWouldBreakIt() {
    Random random = new Random(2);
    Query pac = QUERY.with(Method.PAC).with(Side.UPPER);
    double[] shortfalls = new double[2];
    for (int run = 0; run < 2000; run++) {
      double[] treated = each(1000, i -> random.nextDouble() < 0.3 ? 1 : 0);
      PredictionFrame frame = arm(0, 0.3, random.doubles(1000).toArray()).treated(treated).build();
      Analysis unit = Conformal.conformalize(frame).on(take(frame, 0));
      shortfalls[0] += unit.predictOutcome(Arm.TREATED, pac).upper(0) < 0.9 ? 1 : 0;
      double share = mean(1000, i -> treated[i]);
      shortfalls[1] += pluggedInWins(values(frame, "y"), treated, share / 0.3) ? 1 : 0;
      assertThat(unit.predictOutcome(Arm.TREATED, pac.withTreatedShare(0.9)).upper(0))
          .isEqualTo(unit.predictOutcome(Arm.TREATED, pac).upper(0));
    }
    assertThat(shortfalls[0] / 2000).isLessThan(0.05);
    assertThat(shortfalls[1] / 2000).isGreaterThan(0.1);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void unitsWithoutAnEffectSeldomHaveAGammaValueAboveTheTruth(Method method) {
    double above = 0;
    double significant = 0;
    for (int run = 0; run < 200; run++) {
      GammaValues found =
          world
              .calibration(2000)
              .gammaValues(world.draw(200, Arm.TREATED, i -> 0).frame(), QUERY.with(method));
      above += mean(200, i -> found.gammaValue(i) > GAMMA ? 1 : 0) / 200;
      significant += mean(200, i -> found.significant(i) ? 1 : 0) / 200;
    }
    // Sharp sits at alpha itself, and the Monte Carlo error is 0.002.
    assertThat(above).isBetween(0.01, method == Method.SHARP ? 0.105 : 0.1);
    assertThat(significant).isGreaterThan(0.12);
  }

  @ParameterizedTest
  @EnumSource(Pruning.class)
  void selectionKeepsItsFalseDiscoveryRate(Pruning pruning) {
    WorstCase worse = new WorstCase(4, new Random(3));
    double[] rate = new double[2];
    double found = 0;
    for (int run = 0; run < 400; run++) {
      PredictionFrame frame = worse.draw(3000, null, i -> 0).frame();
      PredictionFrame units = worse.draw(150, Arm.TREATED, i -> i < 30 ? 2 : 0).frame();
      if (run % 4 == 1) {
        frame = with(frame, "group", Column.of(each(3000, i -> i % 2)));
        units = with(units, "group", Column.of(each(150, i -> i % 3 % 2)));
      }
      for (int control = 0; control < 2; control++) {
        Query query =
            QUERY
                .withFdr(0.2)
                .withGamma(control == 1 ? 1 : worse.gamma())
                .with(pruning)
                .withSeed(run);
        double[] selected =
            values(Conformal.conformalize(frame).selectUnits(units, query), "selected");
        double count = Arrays.stream(selected).sum();
        rate[control] += Arrays.stream(selected, 30, 150).sum() / Math.max(1, count) / 400;
        found += control == 0 ? count / 400 : 0;
      }
    }
    assertThat(rate[0]).isLessThanOrEqualTo(0.2);
    assertThat(found).isGreaterThan(10);
    assertThat(rate[1]).isGreaterThan(0.22);
  }
}
