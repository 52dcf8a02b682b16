package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.boundedShare;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.Rows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WorkflowTest {
  private static final CausalBand BAND =
      CausalBand.withDefaults()
          .withOutcomeModel(Learners.LINEAR)
          .withPropensityModel(Learners.LINEAR)
          .withSeed(1);

  /** The first covariate drives treatment and the noise of Y(1), so weights matter. */
  private record World(
      double[][] x, double[] e, double[] treated, double[] y, double[] y1, double[] effect) {
    static World draw(int n, Random random, double tilt) {
      double[][] x =
          Stream.generate(
                  () -> new double[] {Math.pow(random.nextDouble(), tilt), random.nextDouble()})
              .limit(n)
              .toArray(double[][]::new);
      double[] e = each(n, i -> 0.8 - 0.6 * x[i][0]);
      double[] treated = each(n, i -> random.nextDouble() < e[i] ? 1 : 0);
      double[] y0 = each(n, i -> x[i][1] + 0.1 * random.nextGaussian());
      double[] y1 = each(n, i -> 1 + (0.1 + 3 * Math.pow(x[i][0], 3)) * random.nextGaussian());
      return new World(
          x,
          e,
          treated,
          each(n, i -> treated[i] == 1 ? y1[i] : y0[i]),
          y1,
          each(n, i -> y1[i] - y0[i]));
    }

    Study observed() {
      return Study.of(x).withOutcome(y, treated);
    }
  }

  private final World world = World.draw(240, new Random(1), 1);

  @ParameterizedTest
  @CsvSource({
    "SPLIT, NESTED",
    "SPLIT, NESTED_INEXACT",
    "CV_PLUS, NESTED",
    "JACKKNIFE_PLUS, BONFERRONI"
  })
  void noModelScoresARowThatItWasFittedOn(Resampling resampling, NewUnits newUnits) {
    List<String> leaks = new ArrayList<>();
    int[] fits = {0};
    Learner recording =
        (x, y, goal) -> {
          fits[0]++;
          Set<Double> seen = Arrays.stream(x).map(row -> row[1]).collect(Collectors.toSet());
          Learner.Model model = Learners.LINEAR.fit(x, y, goal);
          return rows -> {
            Arrays.stream(rows)
                .filter(row -> seen.contains(row[1]))
                .forEach(row -> leaks.add(Arrays.toString(row)));
            return model.predict(rows);
          };
        };
    Fit fit =
        BAND.withOutcomeModel(recording)
            .withPropensityModel(recording)
            .withAlpha(0.4)
            .with(resampling)
            .with(newUnits)
            .fit(world.observed());
    int atFirst = fits[0];
    World fresh = World.draw(20, new Random(2), 1);
    fit.predictEffect(Study.of(fresh.x));
    fit.gammaValues(fresh.observed());
    assertThat(fits[0])
        .as("models are fitted once")
        .isEqualTo(atFirst)
        .isEqualTo(fit.models().size());
    assertThat(fit.predictEffect().size()).isEqualTo(240);
    assertThat(fit.ownRows().predictOutcome(Arm.TREATED, QUERY).size()).isEqualTo(240);
    assertThat(leaks).isEmpty();
    fit.predictEffect(Study.of(world.x));
    assertThat(leaks).as("the recorder does notice").isNotEmpty();
  }

  @ParameterizedTest
  @EnumSource(Resampling.class)
  void aRowsOwnOutcomeNeverMovesItsCounterfactual(Resampling resampling) {
    CausalBand band =
        BAND.with(resampling)
            .withAlpha(0.3)
            .withOutcomeModel(
                resampling == Resampling.OUT_OF_BAG ? Learners.BAGGED : Learners.LINEAR);
    Intervals before = band.fit(world.observed()).predictEffect();
    for (int row = 0; row < 6; row++) {
      double[] y = world.y.clone();
      y[row] += 1000;
      Intervals after = band.fit(Study.of(world.x).withOutcome(y, world.treated)).predictEffect();
      assertThat(after.lower(row) - before.lower(row))
          .isCloseTo(world.treated[row] == 1 ? 1000 : -1000, within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SPLIT, false, 400",
    "SPLIT, true, 400",
    "CV_PLUS, false, 150",
    "CV_PLUS, true, 150",
    "JACKKNIFE_PLUS, false, 60",
    "JACKKNIFE_PLUS, true, 60"
  })
  void everyResamplingCoversEvenWithAWrongOutcomeModel(
      Resampling resampling, boolean wrong, int runs) {
    Random random = new Random(3);
    CausalBand band =
        BAND.with(resampling)
            .withAlpha(0.2)
            .withOutcomeModel(wrong ? Learners.WRONG : Learners.LINEAR);
    double[] covered = new double[4];
    double bounded = 0;
    for (int run = 0; run < runs; run++) {
      World study = World.draw(resampling == Resampling.SPLIT ? 600 : 200, random, 1);
      World fresh = World.draw(100, random, 1);
      Fit fit = band.withSeed(run).fit(study.observed().withPropensity(study.e));
      Study units = Study.of(fresh.x).withPropensity(fresh.e);
      covered[0] += coverage(fit.predictOutcome(units, Arm.TREATED, QUERY), fresh.y1) / runs;
      covered[1] += coverage(fit.predictEffect(), study.effect) / runs;
      covered[2] += coverage(fit.predictEffect(units), fresh.effect) / runs;
      bounded += boundedShare(fit.predictEffect(units)) / runs;
      covered[3] +=
          coverage(fit.predictOutcome(units, Arm.TREATED, QUERY.with(Population.TREATED)), fresh.y1)
              / runs;
    }
    assertThat(covered[0]).isBetween(0.785, 0.85);
    assertThat(covered[1]).isBetween(0.785, 0.85);
    assertThat(covered[2]).isBetween(0.8, 0.995);
    assertThat(bounded).as("new units' intervals that are bounded").isGreaterThan(0.95);
    assertThat(covered[3]).as("without weights").isLessThan(0.78);
  }

  @ParameterizedTest
  @CsvSource({"BOTH, 1, false", "LOWER, 1, true", "UPPER, 1.5, false"})
  void nestedIntervalsCoverAndInexactOnesAreShorter(Side side, double gamma, boolean wrong) {
    Random random = new Random(4);
    CausalBand band =
        BAND.withAlpha(0.2).withOutcomeModel(wrong ? Learners.WRONG : Learners.LINEAR);
    Query query = QUERY.with(side).withGamma(gamma);
    double covered = 0;
    for (int run = 0; run < 40; run++) {
      World study = World.draw(2000, random, 1);
      World fresh = World.draw(100, random, 1);
      Study known = study.observed().withPropensity(study.e);
      Study units = Study.of(fresh.x).withPropensity(fresh.e);
      Intervals exact = band.with(NewUnits.NESTED).fit(known).predictEffect(units, query);
      covered += coverage(exact, fresh.effect) / 40;
      assertThat(values(exact, "status")).containsOnly(0);
      if (side == Side.BOTH) {
        Intervals inexact =
            band.with(NewUnits.NESTED_INEXACT).fit(known).predictEffect(units, query);
        assertThat(mean(100, i -> inexact.upper(i) - inexact.lower(i)))
            .isLessThan(mean(100, i -> exact.upper(i) - exact.lower(i)));
        assertThat(inexact.guarantee()).startsWith("Nothing is guaranteed");
      }
    }
    assertThat(covered).isGreaterThan(0.8);
  }

  @ParameterizedTest
  @EnumSource(names = {"NESTED", "NESTED_INEXACT"})
  void nestingCopesWithInfiniteEnds(NewUnits newUnits) {
    World study = World.draw(1500, new Random(5), 1);
    Fit fit = BAND.with(newUnits).withAlpha(0.3).fit(study.observed());
    Intervals found = fit.predictEffect(Study.of(world.x), QUERY.withGamma(1, 2, 2.5, 3, 4, 50));
    assertThat(values(found, "lower")).doesNotContain(Double.NaN);
    assertThat(found.status(0)).isEqualTo(Status.OK);
    assertThat(found.status(found.size() - 1)).isEqualTo(Status.UNBOUNDED);
    assertThat(String.join(" ", found.warnings())).contains("most extreme finite", "Large gamma");
  }

  @Test
  void aTargetPopulationIsCoveredByAKnownOrAFittedRatio() {
    Random random = new Random(6);
    double[] covered = new double[3];
    for (int run = 0; run < 100; run++) {
      World study = World.draw(1500, random, 1);
      World target = World.draw(200, random, 0.5);
      Study known = study.observed().withPropensity(study.e);
      Study units = Study.of(target.x).withPropensity(target.e);
      Function<World, Column> ratio = w -> Column.of(each(w.x.length, i -> 2 * w.x[i][0]));
      CausalBand band = BAND.withAlpha(0.2);
      List<Analysis> ways =
          List.of(
              band.fit(known.with("shift", ratio.apply(study)))
                  .on(units.with("shift", ratio.apply(target))),
              band.fit(known.withTarget(World.draw(1000, random, 0.5).x)).on(units),
              band.fit(known).on(units));
      for (int way = 0; way < 3; way++) {
        covered[way] += coverage(ways.get(way).predictOutcome(Arm.TREATED, QUERY), target.y1) / 100;
      }
    }
    assertThat(covered[0]).isBetween(0.785, 0.84);
    assertThat(covered[1]).isBetween(0.77, 0.84);
    assertThat(covered[2]).isLessThan(0.72);
  }

  @Test
  void binaryOutcomesGiveSubsetsOfZeroAndOne() {
    Random random = new Random(7);
    World study = World.draw(6000, random, 1);
    double[] y0 = each(6000, i -> random.nextDouble() < 0.15 * study.x[i][1] ? 1 : 0);
    double[] y1 = each(6000, i -> random.nextDouble() < 0.6 ? 1 : 0);
    Fit fit =
        BAND.fit(
            Study.of(study.x)
                .withOutcome(
                    each(6000, i -> study.treated[i] == 1 ? y1[i] : y0[i]), study.treated));
    Intervals found = fit.predictEffect();
    assertThat(values(found, "lower")).containsOnly(-1, 0, 1);
    assertThat(coverage(found, each(6000, i -> y1[i] - y0[i]))).isGreaterThan(0.885);
    Intervals lower = fit.ownRows().predictEffect(QUERY.with(Side.LOWER));
    GammaValues gammas = fit.gammaValues();
    for (int row = 0; row < 6000; row++) {
      assertThat(gammas.significant(row))
          .isEqualTo(lower.lower(row) > 0 && lower.status(row) == Status.OK);
    }
  }

  @Test
  void aGivenSplitIsTheSameAsPredictionsMadeByHand() {
    int[] train = Rows.range(0, 120);
    int[] held = Rows.range(120, 240);
    String[] split =
        IntStream.range(0, 240)
            .mapToObj(i -> i < 120 ? "train" : "calibration")
            .toArray(String[]::new);
    PredictionFrame.Builder frame =
        PredictionFrame.builder().y(world.y).treated(world.treated).propensity(world.e);
    for (Arm arm : Arm.values()) {
      int[] rows = Rows.filter(train, row -> world.treated[row] == arm.ordinal());
      Learner.Goal goal = new Learner.Goal(Learner.Target.QUANTILES, List.of(0.05, 0.95), 0);
      double[][] found =
          Learners.LINEAR
              .fit(
                  IntStream.of(rows).mapToObj(row -> world.x[row]).toArray(double[][]::new),
                  Rows.take(world.y, rows),
                  goal)
              .predict(world.x);
      frame.quantiles(arm, each(240, i -> found[i][0]), each(240, i -> found[i][1]));
    }
    Study known = world.observed().withPropensity(world.e);
    assertThat(ends(BAND.fit(known.with("split", Column.of(split))).predictEffect(known)))
        .isDeepEqualTo(
            ends(Conformal.conformalize(take(frame.build(), held)).predictEffect(frame.build())));
  }

  @Test
  void rowsThatCouldLeakAcrossASplitAreRefused() {
    Study paired = world.observed().with("id", Column.of(each(240, i -> i % 120)));
    assertThatThrownBy(() -> BAND.fit(paired)).hasMessageContainingAll("id '0'", "'cluster'");
    Study folded = world.observed().with("split", Column.of(each(240, i -> i % 3)));
    assertThatThrownBy(() -> BAND.with(Resampling.CV_PLUS).with(NewUnits.NESTED).fit(folded))
        .hasMessageContaining("'split'");
  }

  @Test
  void aSeedFixesTheSplitForGood() {
    Study study =
        Study.of(Arrays.copyOf(world.x, 16))
            .withOutcome(Arrays.copyOf(world.y, 16), each(16, i -> i % 2))
            .withPropensity(0.5);
    Function<Long, int[]> held =
        seed ->
            Rows.filter(
                Rows.all(16),
                row ->
                    BAND.withSeed(seed)
                        .fit(study)
                        .split()
                        .column("split")
                        .label(row)
                        .equals("calibration"));
    assertThat(held.apply(1L)).containsExactly(0, 4, 5, 15).isNotEqualTo(held.apply(2L));
  }

  @Test
  void aBadLearnerIsNamedWithItsRoleAndFold() {
    Learner failing =
        (x, y, goal) -> {
          throw new ArithmeticException("singular matrix");
        };
    Learner missing =
        (x, y, goal) ->
            rows ->
                Arrays.stream(rows).map(row -> new double[] {Double.NaN}).toArray(double[][]::new);
    Learner tooShort = (x, y, goal) -> rows -> new double[][] {{0.5}};
    assertThatThrownBy(
            () -> BAND.with(Resampling.CV_PLUS).withOutcomeModel(failing).fit(world.observed()))
        .hasMessageContainingAll("control outcome model", "fold 1 of 10", "singular matrix");
    assertThatThrownBy(() -> BAND.withPropensityModel(missing).fit(world.observed()))
        .hasMessageContainingAll("propensity model", "training fold", "NaN", "row ");
    assertThatThrownBy(() -> BAND.withPropensityModel(tooShort).fit(world.observed()))
        .hasMessageContainingAll("propensity model", "1 row");
  }

  @Test
  void resultsSayWhichGuaranteeHolds() {
    assertThat(BAND.with(Resampling.CV_PLUS).fit(world.observed()).predictEffect().guarantee())
        .startsWith("Nothing is guaranteed")
        .contains("CV+");
    Fit jackknife = BAND.with(Resampling.JACKKNIFE_PLUS).fit(world.observed());
    assertThat(jackknife.predictEffect().guarantee()).contains("at least 80%");
    assertThatThrownBy(() -> jackknife.ownRows().predictEffect(QUERY.with(Method.PAC)))
        .hasMessageContainingAll("'pac'", "'jackknife+'");
  }

  @Test
  void benchmarksRecoverAKnownOddsRatio() {
    Random random = new Random(8);
    double[][] x =
        Stream.generate(() -> new double[] {random.nextInt(2), random.nextDouble()})
            .limit(20_000)
            .toArray(double[][]::new);
    double[] treated = each(20_000, i -> random.nextDouble() < 0.25 + 0.5 * x[i][0] ? 1 : 0);
    Fit fit = BAND.fit(Study.of(x).withOutcome(each(20_000, i -> x[i][1]), treated));
    assertThat(values(fit.benchmarkGamma(), "median"))
        .containsExactly(new double[] {3, 1}, within(0.12));
    assertThat(values(fit.benchmarkGamma(Map.of("both", new int[] {0, 1})), "median"))
        .containsExactly(new double[] {3}, within(0.12));
  }
}
