package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.boundedShare;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.values;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.PowellOptimizer;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.causalband.internal.Rows;
import org.causalband.internal.kernel.Logistic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Lists of learners, forests judged out of bag, and models trained within groups. */
class EnsembleTest {
  private final Random random = new Random(1);
  private final double[][] x =
      Stream.generate(() -> new double[] {random.nextGaussian(), random.nextGaussian()})
          .limit(4000)
          .toArray(double[][]::new);
  private final double[] treated =
      each(x.length, i -> random.nextDouble() < Logistic.probability(1.5 * x[i][0]) ? 1 : 0);
  private final double[] y = each(x.length, i -> x[i][0] + 3 * x[i][1] + random.nextGaussian());
  private final CausalBand band =
      CausalBand.withDefaults().withOutcomeModel(Learners.LINEAR).with(Score.MEAN).withSeed(1);

  private static Learner formula(ToDoubleFunction<double[]> value) {
    return (x, y, goal) ->
        rows ->
            Arrays.stream(rows)
                .map(row -> new double[] {value.applyAsDouble(row)})
                .toArray(double[][]::new);
  }

  @Property(tries = 30, seed = "1")
  void theLogisticFitIsTheBestWithSlopesOfAtLeastZero(@ForAll long seed) {
    Random draws = new Random(seed);
    double[] first = each(60, i -> draws.nextGaussian());
    double[][] columns = {first, each(60, i -> first[i] + draws.nextGaussian())};
    double[] ones =
        each(60, i -> draws.nextDouble() < Logistic.probability(first[i] - 0.5) ? 1 : 0);
    ToDoubleFunction<double[]> loss =
        b ->
            60
                    * mean(
                        60,
                        i ->
                            Math.log1p(
                                Math.exp(
                                    (1 - 2 * ones[i])
                                        * (b[0] * columns[0][i] + b[1] * columns[1][i] + b[2]))))
                + (Math.pow(b[0] - 0.5, 2) + Math.pow(b[1] - 0.5, 2)) / 2;
    double best =
        new PowellOptimizer(1e-12, 1e-12)
            .optimize(
                new MaxEval(100_000),
                new ObjectiveFunction(
                    b -> loss.applyAsDouble(new double[] {b[0] * b[0], b[1] * b[1], b[2]})),
                GoalType.MINIMIZE,
                new InitialGuess(new double[] {1, 1, 0}))
            .getValue();
    double[] found = new Logistic(columns, ones, Rows.filled(60, 1), 1, 0).fit();
    assertThat(Math.min(found[0], found[1])).isNotNegative();
    assertThat(loss.applyAsDouble(found)).isCloseTo(best, within(1e-6));
  }

  @ParameterizedTest
  @EnumSource(Score.class)
  void outcomesGetTheWeightsThatRecoverTheirMean(Score score) {
    // A quarter of the first and three quarters of the second make x0 + 3 x1.
    Fit fit =
        band.with(score)
            .withOutcomeModels(
                List.of(shifted(row -> 4 * row[0]), shifted(row -> 4 * row[1]), shifted(row -> 9)))
            .fit(Study.of(x).withOutcome(y, treated).withPropensity(0.5));
    assertThat(values(fit.ensembleWeights(), "weight"))
        .containsExactly(new double[] {0.25, 0.75, 0, 0.25, 0.75, 0}, within(0.03));
  }

  /** A mean, or the quantiles of standard normal noise around it. */
  private static Learner shifted(ToDoubleFunction<double[]> mean) {
    return (x, y, goal) -> {
      double[] noise =
          goal.quantiles().isEmpty()
              ? new double[1]
              : goal.quantiles().stream()
                  .mapToDouble(NormalDistribution.of(0, 1)::inverseCumulativeProbability)
                  .toArray();
      return rows ->
          Arrays.stream(rows)
              .map(row -> each(noise.length, k -> mean.applyAsDouble(row) + noise[k]))
              .toArray(double[][]::new);
    };
  }

  @Test
  void aFlattenedPropensityIsSteepenedAndAFlippedOneIgnored() {
    Fit fit =
        band.withPropensityModels(
                List.of(
                    formula(row -> Logistic.probability(0.5 * row[0] + 1)),
                    formula(row -> Logistic.probability(-row[0]))))
            .fit(Study.of(x).withOutcome(y, treated));
    double[] weights = values(fit.ensembleWeights(), "weight");
    assertThat(weights[0] * 0.5 - weights[1]).isCloseTo(1.5, within(0.15));
    assertThat(weights[1]).isLessThan(0.3);
  }

  @Test
  void aLearnerThatRecallsItsRowsOrClustersGetsNoWeight() {
    double[][] rows =
        IntStream.range(0, 600)
            .mapToObj(i -> new double[] {Math.floor(i / 10.0), x[i][0]})
            .toArray(double[][]::new);
    Learner recall =
        (seen, ys, goal) -> {
          Map<Double, Double> byCluster = new HashMap<>();
          IntStream.range(0, ys.length).forEach(i -> byCluster.put(seen[i][0], ys[i]));
          return formula(row -> byCluster.getOrDefault(row[0], 100.0)).fit(seen, ys, goal);
        };
    Study study =
        Study.of(rows)
            .withOutcome(
                each(600, i -> 5 * x[i / 10][1] + 0.1 * x[i][0]), each(600, i -> i / 10 % 2))
            .withPropensity(0.5);
    CausalBand both = band.withOutcomeModels(List.of(Learners.LINEAR, recall));
    assertThat(
            both.fit(study.with("cluster", Column.of(each(600, i -> Math.floor(i / 10.0)))))
                .ensembleWeights()
                .column("weight")
                .number(1))
        .isLessThan(0.03);
    assertThat(both.fit(study).ensembleWeights().column("weight").number(1))
        .as("if clusters were split")
        .isGreaterThan(0.9);
  }

  @Test
  void aTinyStudysEnsembleDoesNotExtrapolate() {
    CausalBand lines =
        band.withOutcomeModels(List.of(Learners.LINEAR, Learners.MEAN)).withAlpha(0.5);
    Study far = Study.of(new double[][] {{1000}});
    IntFunction<Study> study =
        n ->
            Study.of(IntStream.range(0, n).mapToObj(i -> new double[] {i}).toArray(double[][]::new))
                .withOutcome(each(n, i -> i), each(n, i -> i % 2))
                .withPropensity(0.5);
    assertThat(lines.fit(study.apply(30)).predictOutcome(far, Arm.TREATED, QUERY).upper(0))
        .isLessThan(40);
    assertThat(lines.fit(study.apply(100)).predictOutcome(far, Arm.TREATED, QUERY).upper(0))
        .isCloseTo(1000, within(1.0));
  }

  @Test
  void modelsTrainedWithinGroupsFollowEachGroup() {
    String[] group =
        IntStream.range(0, x.length)
            .mapToObj(i -> i % 2 == 0 ? "up" : "down")
            .toArray(String[]::new);
    Study study =
        Study.of(x)
            .withOutcome(
                each(x.length, i -> (i % 2 == 0 ? 5 : -5) * x[i][1] + random.nextGaussian()),
                treated)
            .withPropensity(0.5)
            .withGroup(group);
    Study units = Study.of(new double[][] {{0, 1}, {0, 1}}).withGroup("down", "up");
    Intervals apart =
        band.withTrainByGroup(true).fit(study).predictOutcome(units, Arm.TREATED, QUERY);
    assertThat(values(apart, "lower")).containsExactly(new double[] {-6.64, 3.36}, within(0.3));
    assertThat(band.fit(study).predictOutcome(units, Arm.TREATED, QUERY).upper(0)).isGreaterThan(5);
    assertThatThrownBy(
            () ->
                band.withTrainByGroup(true)
                    .fit(Study.of(x).withOutcome(y, treated).withPropensity(0.5)))
        .hasMessageContaining("no 'group'");
  }

  @Test
  void outOfBagCoversWhereAForestsOwnFitDoesNot() {
    Learner.Bagged leaky =
        (rows, ys, goal) ->
            new Learner.Forest() {
              private final Learner.Model model = Learners.BAGGED.fit(rows, ys, goal);

              @Override
              public double[][] predict(double[][] units) {
                return model.predict(units);
              }

              @Override
              public double[][] outOfBag() {
                return model.predict(rows);
              }
            };
    double[] covered = new double[2];
    for (int run = 0; run < 40; run++) {
      double[][] wide =
          Stream.generate(() -> each(12, j -> random.nextGaussian()))
              .limit(80)
              .toArray(double[][]::new);
      Study study =
          Study.of(wide)
              .withOutcome(each(80, i -> wide[i][0] + random.nextGaussian()), each(80, i -> i % 2))
              .withPropensity(0.5);
      for (int k = 0; k < 2; k++) {
        Intervals effects =
            band.with(Resampling.OUT_OF_BAG)
                .withOutcomeModel(k == 0 ? Learners.BAGGED : leaky)
                .fit(study)
                .predictEffect();
        assertThat(boundedShare(effects)).isEqualTo(1);
        assertThat(effects.guarantee()).startsWith("Coverage is approximate");
        covered[k] += coverage(effects, new double[80]) / 40;
      }
    }
    assertThat(covered[0]).isBetween(0.88, 0.95);
    assertThat(covered[1]).isLessThan(0.8);
  }

  @Test
  void outOfBagIsRefusedWithoutTreesThatLeaveOutWholeDraws() {
    Study study = Study.of(x).withOutcome(y, each(x.length, i -> i / 10 % 2)).withPropensity(0.5);
    CausalBand outOfBag = band.with(Resampling.OUT_OF_BAG);
    assertThatThrownBy(() -> outOfBag.fit(study)).hasMessageContainingAll("needs a forest", "cv+");
    assertThatThrownBy(
            () ->
                outOfBag
                    .withOutcomeModel(Learners.BAGGED)
                    .fit(
                        study.with(
                            "cluster", Column.of(each(x.length, i -> Math.floor(i / 10.0))))))
        .hasMessageContainingAll("whole clusters", "cv+");
  }
}
