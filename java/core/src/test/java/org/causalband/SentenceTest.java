package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.with;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.Rows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each mix of method, resampling, shift, group and cluster, simulated under just what its sentence
 * assumes. A loud stratum is more common in the target and among the treated, and has smaller
 * clusters.
 */
class SentenceTest {
  private static final double ALPHA = 0.2;
  private static final int DRAWS = 60;
  private static final int RUNS = 400;

  private record Mix(
      Method method, Resampling resampling, boolean shifted, boolean grouped, boolean clustered) {}

  static Stream<Mix> mixes() {
    List<Mix> mixes = new ArrayList<>();
    for (int flags = 0; flags < 8; flags++) {
      for (Method method : List.of(Method.MARGINAL, Method.SHARP)) {
        for (Resampling resampling : List.of(Resampling.SPLIT, Resampling.JACKKNIFE_PLUS)) {
          if (method == Method.MARGINAL || resampling == Resampling.SPLIT) {
            mixes.add(
                new Mix(method, resampling, flags % 2 == 1, flags / 2 % 2 == 1, flags / 4 == 1));
          }
        }
      }
    }
    return mixes.stream();
  }

  /**
   * One unit, or a cluster, with untreated outcomes. A hidden trait raises them and the odds of
   * treatment.
   */
  private record Draw(boolean loud, double[] y, int[] group) {
    static Draw of(Mix mix, Random random, boolean treated, boolean target) {
      while (true) {
        boolean loud = random.nextDouble() < (target && mix.shifted ? 0.6 : 0.3);
        // The odds are 2 or 1/2 times the propensity's, and among controls the factor averages to
        // 1.
        boolean hidden = random.nextDouble() < (treated ? 2.0 / 3 : 1.0 / 3);
        if (random.nextDouble() < propensity(loud) == treated) {
          int size = !mix.clustered ? 1 : loud ? 2 : 8;
          double shared = random.nextGaussian() + (hidden ? 2 : 0);
          return new Draw(
              loud,
              each(size, i -> (loud ? 4 : 1) * (shared + 0.5 * random.nextGaussian())),
              IntStream.range(0, size)
                  .map(i -> mix.grouped && random.nextDouble() < (loud ? 0.2 : 0.5) ? 1 : 0)
                  .toArray());
        }
      }
    }

    static double propensity(boolean loud) {
      return loud ? 0.6 : 0.3;
    }
  }

  private static PredictionFrame.Builder frame(Mix mix, List<Draw> draws, int treated) {
    int[] of =
        IntStream.range(0, draws.size())
            .flatMap(d -> Arrays.stream(draws.get(d).group).map(g -> d))
            .toArray();
    PredictionFrame.Builder frame =
        PredictionFrame.builder()
            .y(draws.stream().flatMapToDouble(d -> Arrays.stream(d.y)).toArray())
            .treated(Rows.filled(of.length, treated))
            .propensity(Rows.map(of, d -> Draw.propensity(draws.get(d).loud)));
    if (mix.shifted) {
      frame.column(
          "shift", Column.of(Rows.map(of, d -> draws.get(d).loud ? 0.6 / 0.3 : 0.4 / 0.7)));
    }
    if (mix.grouped) {
      frame.column(
          "group", Column.of(draws.stream().flatMapToInt(d -> Arrays.stream(d.group)).toArray()));
    }
    if (mix.clustered) {
      frame.column("cluster", Column.of(Rows.map(of, d -> d + 1000 * treated)));
    }
    return treated == 0 && mix.resampling.hasFolds() ? frame.column("fold", Column.of(of)) : frame;
  }

  /**
   * How often a treated unit of group 0, on whom treatment has no effect, is missed and is
   * unbounded.
   */
  private static double[] simulate(Mix mix, double gamma, List<String> sentence) {
    Random random = new Random(1);
    double[] shares = new double[2];
    for (int run = 0; run < RUNS; run++) {
      List<Draw> controls =
          Stream.generate(() -> Draw.of(mix, random, false, false)).limit(DRAWS).toList();
      List<Draw> treated =
          Stream.generate(() -> Draw.of(mix, random, true, true))
              .filter(d -> Arrays.stream(d.group).anyMatch(g -> g == 0))
              .limit(4)
              .toList();
      double[] means =
          controls.stream().mapToDouble(d -> Arrays.stream(d.y).average().orElseThrow()).toArray();
      double total = Arrays.stream(means).sum();
      IntToDoubleFunction model =
          fold -> mix.resampling.hasFolds() ? (total - means[fold]) / (DRAWS - 1) : 0;
      PredictionFrame rows =
          frame(mix, controls, 0)
              .mean(
                  Arm.CONTROL,
                  IntStream.range(0, DRAWS)
                      .boxed()
                      .flatMapToDouble(
                          d -> Arrays.stream(controls.get(d).y).map(y -> model.applyAsDouble(d)))
                      .toArray())
              .build();
      PredictionFrame.Builder units = frame(mix, treated, 1);
      int size = treated.stream().mapToInt(d -> d.y.length).sum();
      for (int fold = 0; fold < (mix.resampling.hasFolds() ? DRAWS : 1); fold++) {
        units.column(
            mix.resampling.hasFolds() ? "mu0_fold" + fold : "mu0",
            Column.of(Rows.filled(size, model.applyAsDouble(fold))));
      }
      Intervals found =
          Conformal.conformalize(rows, CalibrationOptions.withDefaults().with(mix.resampling))
              .predictEffect(
                  units.build(),
                  QUERY.withAlpha(ALPHA).withGamma(gamma).with(mix.method).with(Side.LOWER));
      sentence.add(0, found.guarantee());
      int row = 0;
      for (Draw draw : treated) {
        double weight =
            1.0 / Arrays.stream(draw.group).filter(g -> g == 0).count() / treated.size() / RUNS;
        for (int group : draw.group) {
          shares[0] += group == 0 && found.lower(row) > 0 ? weight : 0;
          shares[1] += group == 0 && found.status(row) == Status.UNBOUNDED ? weight : 0;
          row++;
        }
      }
    }
    return shares;
  }

  @ParameterizedTest
  @MethodSource("mixes")
  void theClaimHoldsUnderItsAssumptionsAndFailsWithoutThem(Mix mix) {
    List<String> sentence = new ArrayList<>();
    double[] shares = simulate(mix, 2, sentence);
    // The Monte Carlo error is about 0.01.
    assertThat(shares[0])
        .as("missed")
        .isBetween(mix.method == Method.SHARP ? ALPHA / 3 : 0.001, ALPHA + 0.02);
    // The marginal method at gamma 2 needs more than one group of 60 has, once they are reweighted.
    assertThat(shares[1])
        .as("unbounded")
        .isLessThan(mix.method == Method.MARGINAL && mix.shifted && mix.grouped ? 0.8 : 0.5);
    assertThat(
            sentence
                .get(0)
                .contains(
                    "and the chance of treatment depend on the covariates in the target as in the"
                        + " study"))
        .isEqualTo(mix.shifted);
    assertThat(
            sentence
                .get(0)
                .contains("first a random new cluster among those with members in the group"))
        .isEqualTo(mix.grouped && mix.clustered);
    assertThat(sentence.get(0))
        .contains(mix.resampling.hasFolds() ? "at least 60%" : "at least 80%");
    if (mix.method == Method.SHARP) {
      assertThat(simulate(mix, 1, sentence)[0])
          .as("missed when gamma is ignored")
          .isGreaterThan(ALPHA + 0.03);
    }
  }

  @Test
  void foldsOfManyRowsGetNoJackknifeBound() {
    PredictionFrame rows =
        with(arm(1, 0.5, each(20, i -> i)).build(), "fold", Column.of(each(20, i -> i % 2)));
    PredictionFrame unit =
        PredictionFrame.builder()
            .propensity(new double[] {0.5})
            .column("mu1_fold0", Column.of(0.0))
            .column("mu1_fold1", Column.of(0.0))
            .build();
    assertThat(
            Conformal.conformalize(
                    rows, CalibrationOptions.withDefaults().with(Resampling.JACKKNIFE_PLUS))
                .predictOutcome(unit, Arm.TREATED, QUERY)
                .guarantee())
        .startsWith("Nothing is guaranteed, because weighted CV+");
  }

  @Test
  void pacSaysWhatDeltaIsSpentOn() {
    PredictionFrame rows = with(study(400, 1, false), "group", Column.of(each(400, i -> i % 2)));
    assertThat(Conformal.conformalize(rows).predictEffect(rows, QUERY.with(Method.PAC)).guarantee())
        .startsWith("For all but 5% of calibration samples, separately for each group and arm, ");
  }
}
