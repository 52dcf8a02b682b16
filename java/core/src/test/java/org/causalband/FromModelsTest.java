package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.causalband.internal.data.TrainingRows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Models that are already fitted. */
class FromModelsTest {
  private static final CausalBand BAND = CausalBand.withDefaults();
  private static final Learner.Model PROPENSITY = model(FromModelsTest::chance);
  private static final Learner.Model CONTROL = model(x -> x[0]);
  private static final Learner.Model TREATED = model(x -> x[0] + 2 + x[1]);
  private static final FittedModels RIGHT =
      FittedModels.byArm(CONTROL, TREATED).withPropensityModel(PROPENSITY);
  private static final Learner.Goal MEAN = new Learner.Goal(Learner.Target.MEAN, List.of(), 1);

  private static double chance(double[] x) {
    return 0.1 + 0.8 * x[0];
  }

  private static Learner.Model model(ToDoubleFunction<double[]> value) {
    return x ->
        Arrays.stream(x).map(r -> new double[] {value.applyAsDouble(r)}).toArray(double[][]::new);
  }

  /** Noise grows with the chance of treatment, so the weights matter. */
  private record Data(List<double[]> rows) {
    static Data draw(int n, long seed) {
      Random random = new Random(seed);
      return new Data(
          IntStream.range(0, n)
              .mapToObj(
                  i -> {
                    double[] x = {random.nextDouble(), random.nextDouble()};
                    double noise = 0.1 + 3 * x[0] * x[0];
                    return new double[] {
                      x[0],
                      x[1],
                      x[0] + noise * random.nextGaussian(),
                      x[0] + 2 + x[1] + noise * random.nextGaussian(),
                      random.nextDouble() < chance(x) ? 1 : 0
                    };
                  })
              .toList());
    }

    double[] values(ToDoubleFunction<double[]> value) {
      return rows.stream().mapToDouble(value).toArray();
    }

    double[][] x() {
      return rows.stream().map(row -> Arrays.copyOf(row, 2)).toArray(double[][]::new);
    }

    double[] y() {
      return values(row -> row[2 + (int) row[4]]);
    }

    double[] effects() {
      return values(row -> row[3] - row[2]);
    }

    Data arm(int arm) {
      return new Data(rows.stream().filter(row -> row[4] == arm).toList());
    }

    Study study() {
      return Study.of(x()).withOutcome(y(), values(row -> row[4]));
    }

    PredictionFrame frame() {
      return PredictionFrame.builder()
          .y(y())
          .treated(values(row -> row[4]))
          .propensity(values(FromModelsTest::chance))
          .mean(Arm.CONTROL, values(x -> x[0]))
          .mean(Arm.TREATED, values(x -> x[0] + 2 + x[1]))
          .build();
    }
  }

  @Test
  void resultsAreThoseOfTheSamePredictionsInAFrame() {
    Data held = Data.draw(400, 1);
    Data units = Data.draw(50, 2);
    Calibration byHand = Conformal.conformalize(held.frame());
    ModelFit fit = BAND.fromModels(RIGHT, held.study());
    assertThat(ends(fit.predictEffect())).isDeepEqualTo(ends(byHand.predictEffect(held.frame())));
    assertThat(ends(fit.predictEffect(Study.of(units.x()))))
        .isDeepEqualTo(ends(byHand.predictEffect(Fixtures.unobserved(units.frame()))));
    assertThat(fit.predictEffect().guarantee()).contains("fitted on other rows");
    assertThat(fit.warnings()).isEmpty();
  }

  @Test
  void theThreeWaysToGiveModelsAgree() {
    Study held = Data.draw(400, 1).study();
    double[] expected = ends(BAND.fromModels(RIGHT, held).predictEffect())[0];
    for (FittedModels models :
        List.of(
            FittedModels.pooled(model(x -> x[0] + x[1] * (2 + x[2])), 1),
            FittedModels.meanAndEffect(
                model(x -> x[0] + chance(x) * (2 + x[1])), model(x -> 2 + x[1])))) {
      ModelFit fit = BAND.fromModels(models.withPropensityModel(PROPENSITY), held);
      assertThat(ends(fit.predictEffect())[0])
          .usingComparatorWithPrecision(1e-12)
          .containsExactly(expected);
    }
  }

  @Test
  void ownRowsAreCoveredOnlyWithTheRightPropensity() {
    int runs = 60;
    double[] sums = new double[3];
    for (int run = 0; run < runs; run++) {
      Data held = Data.draw(600, run);
      ModelFit fit = BAND.fromModels(RIGHT, held.study());
      Intervals outcomes = fit.ownRows().predictOutcome(Arm.CONTROL, QUERY);
      sums[0] += coverage(fit.predictEffect(), held.effects()) / runs;
      sums[1] += coverage(outcomes, held.values(row -> row[2])) / runs;
      ModelFit flat =
          BAND.fromModels(FittedModels.byArm(CONTROL, TREATED), held.study().withPropensity(0.5));
      sums[2] += coverage(flat.predictEffect(), held.effects()) / runs;
    }
    assertThat(sums[0]).isBetween(0.89, 0.93);
    assertThat(sums[1]).isBetween(0.89, 0.93);
    assertThat(sums[2]).isLessThan(0.88);
  }

  @Test
  void aRowsOwnOutcomeDoesNotMoveItsOutcomeInterval() {
    Data held = Data.draw(200, 1);
    Arm arm = Arm.values()[(int) held.rows.get(0)[4]];
    double[] upper = new double[2];
    for (int i = 0; i < 2; i++) {
      held.rows.get(0)[2 + arm.ordinal()] = 1 + 100 * i;
      upper[i] = BAND.fromModels(RIGHT, held.study()).ownRows().predictOutcome(arm, QUERY).upper(0);
    }
    assertThat(upper[0]).isFinite().isEqualTo(upper[1]);
  }

  @Test
  void trainingRowsAreRefusedOrWarnedOf() {
    Data data = Data.draw(400, 1);
    Data part = new Data(data.rows.subList(0, 60));
    FittedModels known = RIGHT.withTrainingRows(part.x());
    assertThatThrownBy(() -> BAND.fromModels(known, data.study()))
        .hasMessageContaining("fitted on about 60 of the rows");
    ModelFit fit = BAND.fromModels(known, Data.draw(400, 2).study());
    assertThat(fit.predictEffect(part.study()).warnings())
        .anyMatch(warning -> warning.contains("were fitted on"));

    Learner.Model line = Learners.LINEAR.fit(data.arm(1).x(), data.arm(1).y(), MEAN);
    FittedModels linear = FittedModels.byArm(CONTROL, line).withPropensityModel(PROPENSITY);
    assertThatThrownBy(() -> BAND.fromModels(linear, data.study()))
        .hasMessageContaining("treated arm (arm 1) was fitted on the rows");
    assertThat(BAND.fromModels(linear, Data.draw(400, 2).study()).warnings()).isEmpty();
  }

  @Test
  void aModelThatBendsTowardsItsRowsIsNoticed() {
    Data data = Data.draw(1000, 1);
    List<double[]> controls = data.arm(0).rows;
    Learner.Model nearest =
        model(
            x ->
                controls.stream()
                    .min(Comparator.comparingDouble(r -> Math.hypot(r[0] - x[0], r[1] - x[1])))
                    .map(row -> 0.4 * x[0] + 0.6 * row[2])
                    .orElseThrow());
    FittedModels models = FittedModels.byArm(nearest, TREATED).withPropensityModel(PROPENSITY);
    assertThat(BAND.fromModels(models, data.study()).warnings())
        .anyMatch(warning -> warning.contains("seems to have seen"));
    assertThat(BAND.fromModels(models, Data.draw(1000, 2).study()).warnings()).isEmpty();
  }

  @Test
  void aModelThatIsOnlyTooSmoothIsNotAccused() {
    Data data = Data.draw(1000, 1);
    double[] y = data.values(row -> Math.sin(30 * row[0]) + row[4] + 0.01 * row[2]);
    FittedModels shrunk = FittedModels.pooled(model(x -> 0.5 * Math.sin(30 * x[0]) + x[2]), 2);
    Study study = Study.of(data.x()).withOutcome(y, data.values(row -> row[4]));
    assertThat(BAND.fromModels(shrunk.withPropensityModel(PROPENSITY), study).warnings()).isEmpty();
  }

  @Test
  void chanceMatchesAmongFewValuesAreNotTrainingRows() {
    Random random = new Random(1);
    for (int values = 2; values < 1_000_000; values *= 2) {
      for (int run = 0; run < 20; run++) {
        int bound = values;
        Column training = Column.of(each(300, i -> random.nextInt(bound)));
        Column rows = Column.of(each(1000, i -> random.nextInt(bound)));
        assertThat(IntStream.of(TrainingRows.find(List.of(training), List.of(rows))).max())
            .hasValue(-1);
        assertThat(TrainingRows.find(List.of(training), List.of(training))).doesNotContain(-1);
      }
    }
  }

  @Test
  void misusedModelsAreNamed() {
    Study held = Data.draw(600, 1).study();
    assertThat(warnings(TREATED, CONTROL, held)).singleElement().asString().contains("swapped");
    assertThat(warnings(CONTROL, CONTROL, held)).singleElement().asString().contains("the same");
    assertThat(warnings(CONTROL, model(x -> 100), held))
        .singleElement()
        .asString()
        .contains("treated arm", "scale");
    assertThatThrownBy(() -> warnings(CONTROL, model(x -> Double.NaN), held))
        .hasMessageContainingAll("treated arm", "row 0");
    assertThatThrownBy(() -> warnings(CONTROL, x -> new double[1][1], held))
        .hasMessageContaining("returned 1 row for 600");
    assertThatThrownBy(() -> BAND.fromModels(RIGHT, held.withPropensity(0.5)))
        .hasMessageContaining("both a propensity model and a known");
    assertThatThrownBy(() -> BAND.fromModels(FittedModels.byArm(CONTROL, TREATED), held))
        .hasMessageContaining("no propensity model");
  }

  private static List<String> warnings(Learner.Model control, Learner.Model treated, Study held) {
    return BAND.fromModels(
            FittedModels.byArm(control, treated).withPropensityModel(PROPENSITY), held)
        .warnings();
  }

  @Test
  void fittedModelsAndCalibrationsWriteReports(@TempDir Path folder) throws IOException {
    Path path = folder.resolve("report.html");
    Captions captions = new Captions("y", "arm", List.of(), List.of(), List.of(), "", Map.of());
    String check = "A check on held-out data";
    Data held = Data.draw(400, 1);
    BAND.fromModels(RIGHT, held.study()).report(path, QUERY, captions);
    assertThat(Files.readString(path)).contains("400 rows", "was estimated", check, "x1");

    Calibration calibration = Conformal.conformalize(held.frame());
    PredictionFrame units = Data.draw(90, 2).frame();
    calibration.report(path, units, QUERY, captions);
    assertThat(Files.readString(path)).contains("90 rows", check);
    calibration.report(path, Fixtures.unobserved(units), QUERY, captions);
    assertThat(Files.readString(path)).contains("90 new ones").doesNotContain(check);
    // A calibration always covers its own rows' outcomes, so they are no test of it.
    calibration.report(path, held.frame(), QUERY, captions);
    assertThat(Files.readString(path)).contains("400 rows").doesNotContain(check);
  }

  @Test
  void aMeanAndAnEffectNeedAPropensityAndNoOtherPredictions() {
    PredictionFrame.Builder frame =
        PredictionFrame.builder().meanAndEffect(new double[] {10}, new double[] {4});
    assertThatThrownBy(frame::build).hasMessageContaining("only with the propensity");
    PredictionFrame built = frame.propensity(0.25).build();
    assertThat(Fixtures.values(built, "mu0")).containsExactly(9);
    assertThat(Fixtures.values(built, "mu1")).containsExactly(13);
    assertThatThrownBy(frame.mean(Arm.CONTROL, 1)::build).hasMessageContaining("Leave out");
  }
}
