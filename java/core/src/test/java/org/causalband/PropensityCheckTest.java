package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.kernel.Logistic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The check warns of propensities that are wrong, and seldom of those that are right. */
class PropensityCheckTest {
  private final Random random = new Random(1);

  /**
   * A frame whose rows are treated by {@code truth}, and are given {@code claimed}, of one normal
   * covariate.
   */
  private PredictionFrame frame(
      int draws, int size, DoubleUnaryOperator truth, DoubleUnaryOperator claimed) {
    double[] x = each(draws, i -> random.nextGaussian());
    double[] treated = each(draws, i -> random.nextDouble() < truth.applyAsDouble(x[i]) ? 1 : 0);
    int n = draws * size;
    double[] mean = each(n, i -> x[i / size]);
    PredictionFrame.Builder frame =
        PredictionFrame.builder()
            .y(each(n, i -> mean[i] + random.nextGaussian()))
            .treated(each(n, i -> treated[i / size]))
            .propensity(each(n, i -> claimed.applyAsDouble(x[i / size])))
            .mean(Arm.CONTROL, mean)
            .mean(Arm.TREATED, each(n, i -> mean[i] * mean[i]));
    return (size > 1
            ? frame.column("cluster", Column.of(IntStream.range(0, n).map(i -> i / size).toArray()))
            : frame)
        .build();
  }

  private static DoubleUnaryOperator logistic(double intercept, double slope) {
    return x -> Logistic.probability(intercept + slope * x);
  }

  private double share(int runs, Supplier<List<String>> warnings, String words) {
    return mean(
        runs, run -> warnings.get().stream().anyMatch(warning -> warning.contains(words)) ? 1 : 0);
  }

  @ParameterizedTest
  @CsvSource({
    "30, 1, 0, 1",
    "200, 1, -2, 1.5",
    "2000, 1, 0, 2",
    "200, 1, 1, 0",
    "30, 20, 0, 0",
    "40, 20, 0, 1"
  })
  void aRightPropensitySeldomDrawsAWarning(int draws, int size, double intercept, double slope) {
    DoubleUnaryOperator right = logistic(intercept, slope);
    assertThat(
            share(
                300, () -> Conformal.conformalize(frame(draws, size, right, right)).warnings(), ""))
        .isLessThan(0.02);
  }

  @Test
  void clustersTakenForRowsWouldDrawThem() {
    DoubleUnaryOperator half = logistic(0, 0);
    assertThat(
            share(
                100,
                () ->
                    Conformal.conformalize(with(frame(30, 20, half, half), "cluster", null))
                        .warnings(),
                ""))
        .isGreaterThan(0.3);
  }

  @ParameterizedTest
  @CsvSource({
    "200, 0, 0.7, 0, -0.7, may be flipped",
    "300, 1.27, 0, -1.39, 0, may be flipped",
    "600, -1.4, 1, 0, 1, balanced class weights",
    "800, 0, 1.5, 0, 0.6, too flat",
    "800, 0, 0.5, 0, 2.5, too extreme",
    "800, 0, 0.8, 0, 0, only if treatment was randomized"
  })
  void aWrongOneIsNamed(
      int draws,
      double intercept,
      double slope,
      double claimedIntercept,
      double claimedSlope,
      String words) {
    assertThat(
            share(
                50,
                () ->
                    Conformal.conformalize(
                            frame(
                                draws,
                                1,
                                logistic(intercept, slope),
                                logistic(claimedIntercept, claimedSlope)))
                        .warnings(),
                words))
        .isGreaterThan(0.9);
  }

  @Test
  void aSureButSmallErrorDoesNotMatter() {
    assertThat(
            Conformal.conformalize(frame(100_000, 1, logistic(0.1, 1.05), logistic(0, 1)))
                .warnings())
        .isEmpty();
  }

  private Study study(int n, int width, ToDoubleFunction<double[]> propensity) {
    double[][] x =
        Stream.generate(() -> each(width, j -> random.nextGaussian()))
            .limit(n)
            .toArray(double[][]::new);
    return Study.of(x)
        .withOutcome(
            each(n, i -> x[i][0] + random.nextGaussian()),
            each(n, i -> random.nextDouble() < propensity.applyAsDouble(x[i]) ? 1 : 0));
  }

  private static final CausalBand BAND =
      CausalBand.withDefaults()
          .with(Score.MEAN)
          .withSeed(1)
          .withOutcomeModel(Learners.MEAN)
          .withPropensityModel(Learners.LOGISTIC);

  @ParameterizedTest
  @CsvSource({"SPLIT, 0", "SPLIT, 1", "CV_PLUS, 0", "CV_PLUS, 1"})
  void aFittedOneThatIsRightSeldomDoesEither(Resampling resampling, double slope) {
    Supplier<List<String>> warnings =
        () -> {
          Fit fit =
              BAND.with(resampling)
                  .withFolds(3)
                  .fit(study(300, 6, x -> Logistic.probability(slope * x[0] - 0.5)));
          return Stream.concat(fit.warnings().stream(), fit.balance().warnings().stream()).toList();
        };
    assertThat(share(150, warnings, "")).isLessThanOrEqualTo(0.05);
  }

  @Test
  void aCovariateThatTheModelMissesIsNamed() {
    Learner firstOnly =
        (x, y, goal) -> {
          UnaryOperator<double[][]> first =
              rows ->
                  Arrays.stream(rows).map(row -> new double[] {row[0]}).toArray(double[][]::new);
          Learner.Model model = Learners.LOGISTIC.fit(first.apply(x), y, goal);
          return rows -> model.predict(first.apply(rows));
        };
    Fit fit =
        BAND.withPropensityModel(firstOnly)
            .fit(study(3000, 3, x -> Logistic.probability(x[0] + 0.7 * x[2])));
    assertThat(fit.warnings())
        .singleElement()
        .asString()
        .contains("still differ", "'x2'")
        .doesNotContain("'x0'");
    assertThat(values(fit.balance(), "after"))
        .containsExactly(new double[] {0, 0, 0.7}, within(0.15));
  }

  @Test
  void balanceAndWeightsAreThoseWorkedByHand() {
    double[][] x = {{0}, {2}, {0}, {2}, {2}, {Double.NaN}};
    Fit fit =
        BAND.fit(
            Study.of(x)
                .withOutcome(each(6, i -> i), new double[] {0, 0, 1, 1, 1, 0})
                .withPropensity(new double[] {0.2, 0.5, 0.25, 0.5, 0.5, 0.5}));
    assertThat(values(fit.rowWeights(), "weight")).containsExactly(1.25, 2, 4, 2, 2, 2);
    assertThat(values(fit.rowWeights(), "share_other"))
        .containsExactly(new double[] {1 / 9.0, 4 / 9.0, 0.6, 0.2, 0.2, 4 / 9.0}, within(1e-12));
    // The variances are 1 and 8/9; the weighted means are 16/13 and 1.
    double deviation = Math.sqrt(17 / 18.0);
    Table balance = fit.balance();
    assertThat(balance.column("before").number(0)).isCloseTo(1 / 3.0 / deviation, within(1e-12));
    assertThat(balance.column("after").number(0)).isCloseTo(-3 / 13.0 / deviation, within(1e-12));
    assertThat(balance.column("covariate").label(1)).isEqualTo("x0 (missing)");
  }
}
