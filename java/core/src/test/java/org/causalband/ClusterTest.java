package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.boundedShare;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.covers;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;
import static org.causalband.Fixtures.mixed;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Labels;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ClusterTest {
  private static final CalibrationOptions WHOLE =
      CalibrationOptions.withDefaults().with(Level.CLUSTER);
  private static final CausalBand BAND =
      CausalBand.withDefaults()
          .withOutcomeModel(Learners.LINEAR)
          .withPropensityModel(Learners.LINEAR)
          .with(Score.MEAN)
          .withSeed(1);

  /** Sizes are 2 or 60, and small clusters are far noisier, so pooling rows misleads. */
  private record Trial(
      int[] cluster, double[][] x, double[] treated, double[] e, double[] y, double[] effect) {
    static Trial draw(int clusters, int firstLabel, Random random, double gamma) {
      List<double[]> rows = new ArrayList<>();
      for (int c = 0; c < clusters; c++) {
        int size = random.nextBoolean() ? 2 : 60;
        double e = gamma == 0 ? 0.5 : size == 2 ? 0.6 : 0.4;
        int treated = random.nextDouble() < e ? 1 : 0;
        double u = random.nextDouble();
        // The worst case: the other arm's shared noise is tilted towards large values.
        double tilted = gamma == 0 ? u : u < 1 / (1 + gamma) ? u * gamma : 1 - (1 - u) / gamma;
        double spread = (size == 2 ? 8 : 1) * (random.nextBoolean() ? 1 : -1);
        for (int member = 0; member < size; member++) {
          double x = random.nextGaussian();
          double y0 = x + spread * (treated == 1 ? tilted : u) + 0.1 * random.nextGaussian();
          double y1 = x + 1 + spread * (treated == 0 ? tilted : u) + 0.1 * random.nextGaussian();
          rows.add(new double[] {firstLabel + c, x, treated, e, treated == 1 ? y1 : y0, y1 - y0});
        }
      }
      IntFunction<double[]> column = j -> rows.stream().mapToDouble(row -> row[j]).toArray();
      return new Trial(
          rows.stream().mapToInt(row -> (int) row[0]).toArray(),
          rows.stream().map(row -> new double[] {row[1]}).toArray(double[][]::new),
          column.apply(2),
          column.apply(3),
          column.apply(4),
          column.apply(5));
    }

    PredictionFrame frame() {
      return PredictionFrame.builder()
          .y(y)
          .treated(treated)
          .propensity(e)
          .mean(Arm.CONTROL, each(y.length, i -> x[i][0]))
          .mean(Arm.TREATED, each(y.length, i -> x[i][0] + 1))
          .column("cluster", Column.of(cluster))
          .build();
    }

    Study units() {
      return Study.of(x).with("cluster", Column.of(cluster));
    }

    Study study() {
      return units().withOutcome(y, treated).withPropensity(e);
    }

    double[] pooled(double[] values, Aggregate aggregate) {
      return Clusters.pool(Column.of(values), Labels.of(Column.of(cluster)).members(), aggregate);
    }

    /** For people, coverage is measured in each cluster and then averaged. */
    double covered(Intervals found, Aggregate aggregate) {
      if (found.size() < y.length) {
        return coverage(found, pooled(effect, aggregate));
      }
      return Arrays.stream(
              pooled(each(y.length, i -> covers(found, i, effect[i]) ? 1 : 0), Aggregate.MEAN))
          .average()
          .orElseThrow();
    }
  }

  @Test
  void clustersCountAndNotRows() {
    String[] clinic =
        IntStream.range(0, 2400).mapToObj(i -> "clinic " + i / 200).toArray(String[]::new);
    PredictionFrame frame =
        arm(0, 0.5, each(2400, i -> i % 17))
            .treated(each(2400, i -> i < 1200 ? 0 : 1))
            .cluster(clinic)
            .build();
    Intervals found = Conformal.conformalize(frame).predictEffect(arm(1, 0.5, 3).build());
    assertThat(found.status(0)).isEqualTo(Status.UNBOUNDED);
    assertThat(found.warnings())
        .singleElement()
        .asString()
        .contains("at least 9 clusters", "has 6", "alpha 0.143 is possible");
    assertThatThrownBy(() -> Conformal.conformalize(with(frame, "treated", 450, 1)))
        .hasMessageContainingAll("'clinic 2'", "both treatments", "row 450");
    assertThatThrownBy(
            () -> Conformal.conformalize(frame).predictEffect(frame, QUERY.with(Method.PAC)))
        .hasMessageContaining("independent rows");
    assertThatThrownBy(() -> Conformal.conformalize(frame).selectUnits(frame, QUERY))
        .hasMessageContaining("independent rows");
  }

  @Test
  void clustersOfOneGiveTheUnclusteredResults() {
    PredictionFrame plain = study(500, 1, false);
    PredictionFrame single = with(plain, "cluster", Column.of(Rows.all(500)));
    for (Level level : Level.values()) {
      for (Method method : Method.values()) {
        Query query = QUERY.withAlpha(0.3).withGamma(1, 1.5).with(method);
        assertThat(
                ends(
                    Conformal.conformalize(single, WHOLE.with(level))
                        .predictEffect(mixed(single), query)))
            .isDeepEqualTo(ends(Conformal.conformalize(plain).predictEffect(mixed(plain), query)));
      }
      Study study =
          Study.of(
                  Arrays.stream(values(plain, "lo0"))
                      .mapToObj(v -> new double[] {v})
                      .toArray(double[][]::new))
              .withOutcome(values(plain, "y"), values(plain, "treated"));
      assertThat(
              ends(
                  BAND.with(level)
                      .fit(study.with("cluster", Column.of(Rows.all(500))))
                      .predictEffect()))
          .isDeepEqualTo(ends(BAND.fit(study).predictEffect()));
    }
  }

  @ParameterizedTest
  @EnumSource(Level.class)
  void rowOrderDoesNotMatter(Level level) {
    Trial trial = Trial.draw(120, 0, new Random(1), 0);
    Trial fresh = Trial.draw(10, 1000, new Random(2), 0);
    int[] order = new Draws(1, "").shuffled(Rows.all(trial.y.length));
    Function<PredictionFrame, double[][]> answers =
        frame -> {
          Analysis units = Conformal.conformalize(frame, WHOLE.with(level)).on(fresh.frame());
          return new double[][] {
            values(units.predictEffect(QUERY), "lower"), values(units.pValues(QUERY), "p_value")
          };
        };
    assertThat(answers.apply(take(trial.frame(), order)))
        .isDeepEqualTo(answers.apply(trial.frame()));
    Trial shuffled =
        new Trial(
            Rows.take(trial.cluster, order),
            IntStream.of(order).mapToObj(row -> trial.x[row]).toArray(double[][]::new),
            Rows.take(trial.treated, order),
            trial.e,
            Rows.take(trial.y, order),
            null);
    assertThat(values(BAND.with(level).fit(shuffled.study()).predictEffect(fresh.study()), "lower"))
        .containsExactly(
            values(BAND.with(level).fit(trial.study()).predictEffect(fresh.study()), "lower"),
            within(1e-9));
  }

  @Test
  void aClustersMassIsSpreadOverItsMembersInTheGroup() {
    // Group a has masses 1/2, 1/2 and 1; the new unit has 1. So the misses are 5/6, 2/3 and 1/3.
    PredictionFrame frame =
        arm(0, 0.5, 1, 2, 9, 9, 3)
            .cluster("p", "p", "p", "p", "q")
            .group("a", "a", "b", "b", "a")
            .build();
    PValues found =
        Conformal.conformalize(frame)
            .pValues(arm(1, 0.5, 1.5, 2.5, 3.5).group("a", "a", "a").build(), QUERY);
    assertThat(values(found, "p_value"))
        .containsExactly(new double[] {5.0 / 6, 2.0 / 3, 1.0 / 3}, within(1e-15));
  }

  @ParameterizedTest
  @EnumSource(Aggregate.class)
  void wholeClustersAreTheirReducedRows(Aggregate aggregate) {
    Trial trial = Trial.draw(60, 0, new Random(3), 1);
    PredictionFrame.Builder reduced = PredictionFrame.builder();
    trial
        .frame()
        .columns()
        .forEach(
            (name, column) ->
                reduced.column(
                    name,
                    Column.of(
                        trial.pooled(
                            column.toArray(),
                            name.matches("y|mu.") ? aggregate : Aggregate.MEAN))));
    Intervals found =
        Conformal.conformalize(trial.frame(), WHOLE.with(aggregate)).predictEffect(trial.frame());
    assertThat(ends(found))
        .isDeepEqualTo(
            ends(Conformal.conformalize(reduced.build()).predictEffect(reduced.build())));
    assertThat(found.column("cluster").label(59)).isEqualTo("59");
    assertThatThrownBy(
            () ->
                Conformal.conformalize(trial.frame(), WHOLE)
                    .predictEffect(with(trial.frame(), "y", 1, Double.NaN)))
        .hasMessageContaining("row 1");
  }

  @ParameterizedTest
  @CsvSource({"0, MARGINAL", "1, MARGINAL", "2, MARGINAL", "2, SHARP"})
  void peopleAreCoveredWhereIndependentRowsOrGammaOneFail(double gamma, Method method) {
    Random random = new Random(4);
    Query query = QUERY.withAlpha(0.2).withGamma(Math.max(1, gamma)).with(method);
    double[] covered = new double[3];
    for (int run = 0; run < 250; run++) {
      PredictionFrame frame = Trial.draw(100, 0, random, gamma).frame();
      Trial fresh = Trial.draw(40, 1000, random, gamma);
      Function<Intervals, Double> share = found -> fresh.covered(found, Aggregate.MEAN) / 250;
      covered[0] += share.apply(Conformal.conformalize(frame).predictEffect(fresh.frame(), query));
      covered[1] +=
          share.apply(
              Conformal.conformalize(with(frame, "cluster", null))
                  .predictEffect(fresh.frame(), query));
      covered[2] +=
          share.apply(
              Conformal.conformalize(frame).predictEffect(fresh.frame(), query.withGamma(1)));
    }
    assertThat(covered[0]).isBetween(0.79, 0.95);
    assertThat(covered[1]).isLessThan(0.7);
    assertThat(gamma < 2 || covered[2] < 0.75).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "UNIT, MEAN, SUMMARIES, SPLIT, 80", "CLUSTER, MEAN, SUMMARIES, SPLIT, 80",
        "CLUSTER, TOTAL, SUMMARIES, SPLIT, 80",
    "CLUSTER, TOTAL, MEMBERS, SPLIT, 80", "UNIT, MEAN, SUMMARIES, JACKKNIFE_PLUS, 30",
        "CLUSTER, MEAN, MEMBERS, JACKKNIFE_PLUS, 30"
  })
  void workflowsCoverNewAndOwnClusters(
      Level level, Aggregate aggregate, ClusterModel model, Resampling resampling, int clusters) {
    Random random = new Random(5);
    CausalBand band =
        BAND.with(WHOLE.with(level).with(aggregate).with(resampling).with(Score.MEAN))
            .with(model)
            .withAlpha(0.2);
    double[] covered = new double[3];
    double bounded = 0;
    for (int run = 0; run < 80; run++) {
      Trial trial = Trial.draw(clusters, 0, random, 0);
      Trial fresh = Trial.draw(30, 1000, random, 0);
      Fit fit = band.withSeed(run).fit(trial.study());
      covered[0] += fresh.covered(fit.predictEffect(fresh.study()), aggregate) / 80;
      covered[1] += trial.covered(fit.predictEffect(), aggregate) / 80;
      bounded += boundedShare(fit.predictEffect(fresh.units())) / 80;
      covered[2] += fresh.covered(fit.predictEffect(fresh.units()), aggregate) / 80;
    }
    assertThat(covered[0]).isBetween(0.77, 0.93);
    assertThat(covered[1]).isBetween(0.77, 0.93);
    assertThat(covered[2]).isGreaterThan(0.8);
    assertThat(bounded).as("new clusters' intervals that are bounded").isGreaterThan(0.85);
  }

  @ParameterizedTest
  @EnumSource(Level.class)
  void nestedIntervalsCoverWithAFittedClusterPropensity(Level level) {
    Random random = new Random(6);
    Trial trial = Trial.draw(600, 0, random, 1);
    Trial fresh = Trial.draw(300, 1000, random, 1);
    Fit fit =
        BAND.with(level)
            .with(NewUnits.NESTED)
            .withAlpha(0.3)
            .fit(trial.units().withOutcome(trial.y, trial.treated));
    Intervals found = fit.predictEffect(fresh.units());
    assertThat(values(found, "status")).containsOnly(0);
    assertThat(fresh.covered(found, Aggregate.MEAN)).isGreaterThan(0.7);
    assertThat(fit.warnings()).isEmpty();
  }

  @Test
  void aSplitKeepsClustersWholeAndCalibratesOnAStatedNumber() {
    Trial trial = Trial.draw(40, 0, new Random(7), 0);
    Fit fit = BAND.withCalibrationSize(10).fit(trial.study());
    assertThat(values(fit.summary(), "clusters")).containsExactly(10, 10);
    assertThat(trial.pooled(values(fit.split(), "split"), Aggregate.MEAN)).containsOnly(0, 1);
    assertThat(BAND.fit(trial.study()).predictEffect().warnings())
        .singleElement()
        .asString()
        .contains("at least 9 clusters", "calibration_size", "jackknife+");
    assertThatThrownBy(() -> BAND.withCalibrationSize(30).fit(trial.study()))
        .hasMessageContainingAll("calibration_size", "none would be left");
  }

  @Test
  void aGroupThatTheCalibrationLacksIsUnboundedAndNotAnError() {
    Trial trial = Trial.draw(80, 0, new Random(8), 0);
    Fit fit =
        BAND.withAlpha(0.3)
            .fit(trial.study().with("group", Column.of(each(trial.y.length, i -> i == 0 ? 1 : 0))));
    assertThat(fit.predictEffect().status(0)).isEqualTo(Status.UNBOUNDED);
    assertThat(fit.predictEffect().status(1)).isEqualTo(Status.OK);
  }
}
