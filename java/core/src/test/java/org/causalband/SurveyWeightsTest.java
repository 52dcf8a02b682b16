package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;
import static org.causalband.Fixtures.mean;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SurveyWeightsTest {
  private static final CausalBand BAND =
      CausalBand.withDefaults()
          .withOutcomeModel(Learners.LINEAR)
          .withPropensityModel(Learners.LINEAR)
          .with(Score.MEAN)
          .withSeed(1);

  /** A noisy stratum, which no covariate shows, is half of the population. */
  private record Sample(double[][] x, double[] y, double[] t, double[] effect, double[] weights) {
    static Sample of(int n, double noisyShare, long seed) {
      Random random = new Random(seed);
      double[] x = each(n, i -> random.nextDouble());
      double[] sd = each(n, i -> random.nextDouble() < noisyShare ? 5 : 1);
      double[] t = each(n, i -> random.nextDouble() < 0.3 + 0.4 * x[i] ? 1 : 0);
      double[] y0 = each(n, i -> x[i] + sd[i] * random.nextGaussian());
      double[] y1 = each(n, i -> 2 * x[i] + sd[i] * random.nextGaussian());
      return new Sample(
          Arrays.stream(x).mapToObj(value -> new double[] {value}).toArray(double[][]::new),
          each(n, i -> t[i] == 1 ? y1[i] : y0[i]),
          t,
          each(n, i -> y1[i] - y0[i]),
          each(n, i -> 100 / (sd[i] == 5 ? noisyShare : 1 - noisyShare)));
    }

    Study study() {
      return Study.of(x).withOutcome(y, t);
    }

    double coverage(Intervals intervals) {
      return mean(y.length, i -> Fixtures.covers(intervals, i, effect[i]) ? weights[i] : 0)
          / mean(y.length, i -> weights[i]);
    }
  }

  @Test
  void coversThePopulationWhereAnUnweightedFitDoesNot() {
    int runs = 30;
    double[] covered = new double[4];
    for (int run = 0; run < runs; run++) {
      Sample sample = Sample.of(3000, 0.1, run);
      Sample population = Sample.of(500, 0.5, 1000 + run);
      Fit fit = BAND.fit(sample.study().withWeights(sample.weights));
      Intervals own = fit.predictEffect();
      covered[0] += sample.coverage(own) / runs;
      covered[1] += population.coverage(fit.predictEffect(population.study())) / runs;
      covered[2] += sample.coverage(BAND.fit(sample.study()).predictEffect()) / runs;
      covered[3] += Fixtures.boundedShare(own) / runs;
      assertThat(fit.warnings()).noneMatch(warning -> warning.contains("survey"));
    }
    assertThat(covered[0]).isBetween(0.89, 0.925);
    assertThat(covered[1]).isBetween(0.89, 0.93);
    assertThat(covered[2]).isLessThan(0.75);
    assertThat(covered[3]).isGreaterThan(0.99);
  }

  @Test
  void newUnitsHaveTheirOwnWeightsOrTheLargest() {
    Sample sample = Sample.of(800, 0.1, 1);
    Study units = Sample.of(50, 0.1, 2).study();
    Fit fit = BAND.fit(sample.study().withWeights(sample.weights));
    Intervals without = fit.predictEffect(units);
    Intervals light = fit.predictEffect(units.withWeights(each(50, i -> 1)));
    assertThat(ends(without))
        .isEqualTo(ends(fit.predictEffect(units.withWeights(each(50, i -> 1000)))))
        .isNotEqualTo(ends(light));
    assertThat(without.guarantee()).contains("survey weights stand for", "the study's largest");
    assertThat(light.guarantee()).contains("survey weights stand for").doesNotContain("largest");
  }

  @Test
  void equalWeightsChangeNothingAndSelectionUsesNone() {
    Sample sample = Sample.of(800, 0.1, 3);
    Fit plain = BAND.fit(sample.study());
    assertThat(ends(BAND.fit(sample.study().withWeights(each(800, i -> 8))).predictEffect()))
        .isEqualTo(ends(plain.predictEffect()));
    Query query = QUERY.withSeed(1);
    Table selected =
        BAND.fit(sample.study().withWeights(sample.weights)).ownRows().selectUnits(query);
    assertThat(Fixtures.values(selected, "p_value"))
        .isEqualTo(Fixtures.values(plain.ownRows().selectUnits(query), "p_value"));
    assertThat(selected.warnings())
        .anyMatch(warning -> warning.contains("does not use the survey"));
  }

  @Test
  void warnsOfWeightsThatFollowTreatment() {
    Sample sample = Sample.of(2000, 0.1, 4);
    assertThat(
            BAND.fit(sample.study().withWeights(each(2000, i -> 1 + 3 * sample.t[i]))).warnings())
        .anyMatch(warning -> warning.contains("related to treatment"));
  }

  @Test
  void refusesWeightsThatCannotServe() {
    Sample sample = Sample.of(200, 0.1, 5);
    Study study = sample.study();
    assertThatThrownBy(() -> BAND.fit(study.withWeights(each(200, i -> i == 3 ? -1 : 1))))
        .hasMessageContainingAll("'weights'", "row 3");
    assertThatThrownBy(() -> BAND.fit(study.withWeights(new double[200])))
        .hasMessageContaining("stands for nobody");
    assertThatThrownBy(() -> BAND.fit(study.withWeights(sample.weights).withTarget(sample.x)))
        .hasMessageContaining("Give one of them");
    assertThatThrownBy(() -> BAND.fit(study).predictEffect(study.withWeights(sample.weights)))
        .hasMessageContaining("was given none");
    String[] arms = Arrays.stream(sample.t).mapToObj(String::valueOf).toArray(String[]::new);
    assertThatThrownBy(() -> BAND.fit(study.withWeights(sample.weights).withCluster(arms)))
        .hasMessageContaining("varies within cluster");
  }
}
