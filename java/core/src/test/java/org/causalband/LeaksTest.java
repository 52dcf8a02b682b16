package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.data.Leaks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeaksTest {
  private static final CausalBand BAND =
      CausalBand.withDefaults().withOutcomeModel(Learners.LINEAR).withSeed(1);

  @Test
  void aCopyOfTheOutcomeOrTheTreatmentIsNamedAndNothingElse() {
    Random random = new Random(1);
    double[] y = random.doubles(200).toArray();
    double[] treated = each(200, i -> i % 2);
    double[][] x =
        IntStream.range(0, 200)
            .mapToObj(i -> new double[] {random.nextDouble(), y[i], 7 - 2 * treated[i], i % 4, 1})
            .toArray(double[][]::new);
    assertThat(
            BAND.fit(Study.of(x).withOutcome(y, treated).withPropensity(0.5)).warnings().stream()
                .filter(warning -> warning.contains("copy"))
                .map(warning -> warning.substring(0, 14)))
        .containsExactly("Covariate 'x1'", "Covariate 'x2'");
    // With outcome and treatment swapped, the real error is another.
    assertThat(
            Leaks.copies(
                Map.of("x", Column.of(random.doubles(200).toArray())),
                Column.of(treated),
                Column.of(y)))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 60, 600, 7000, 1 << 30})
  void ownRowsAreToldFromNewOnesHoweverOftenRowsRepeat(int distinct) {
    Random random = new Random(2);
    int falseAlarms = 0;
    for (int run = 0; run < 200; run++) {
      double[] study = each(500, i -> random.nextInt(distinct));
      falseAlarms += Leaks.ownRows(study, each(1 + run, i -> random.nextInt(distinct))).size();
      assertThat(Leaks.ownRows(study, study.clone())).hasSize(distinct > 60 ? 1 : 0);
    }
    assertThat(falseAlarms).isLessThanOrEqualTo(4);
  }

  @Test
  void aLearnerWithOnlyAMeanIsUsedAsOneAndThatIsSaid() {
    Random random = new Random(3);
    double[][] x =
        Stream.generate(() -> new double[] {random.nextDouble()})
            .limit(200)
            .toArray(double[][]::new);
    Study study =
        Study.of(x)
            .withOutcome(random.doubles(200).toArray(), each(200, i -> i % 2))
            .withPropensity(0.5);
    Fit fit =
        BAND.withOutcomeModel(
                (rows, y, goal) ->
                    Learners.LINEAR.fit(
                        rows, y, new Learner.Goal(Learner.Target.MEAN, List.of(), 0)))
            .fit(study);
    assertThat(fit.warnings()).singleElement().asString().contains("around its mean");
    assertThat(ends(fit.predictEffect()))
        .isDeepEqualTo(ends(BAND.with(Score.MEAN).fit(study).predictEffect()));
    assertThat(fit.predictEffect(study).warnings())
        .singleElement()
        .asString()
        .startsWith("200 of these units");
  }
}
