package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.values;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulateTest {
  private static final int N = 200_000;

  private static double meanWhere(Table study, int treated, IntToDoubleFunction value) {
    return IntStream.range(0, study.size())
        .filter(i -> study.column("treated").number(i) == treated)
        .mapToDouble(value)
        .average()
        .orElseThrow();
  }

  private static void assertConsistent(Table study) {
    double[] treated = values(study, "treated");
    double[] e = values(study, "propensity");
    double[] x1 = values(study, "x1");
    assertThat(values(study, "y"))
        .isEqualTo(each(study.size(), i -> study.column(treated[i] == 1 ? "y1" : "y0").number(i)));
    assertThat(mean(e.length, i -> treated[i] - e[i])).isCloseTo(0, within(0.01));
    assertThat(mean(e.length, i -> (treated[i] - e[i]) * x1[i])).isCloseTo(0, within(0.01));
  }

  @Test
  void leiAndCandesHasThePapersMoments() {
    Table study = Simulate.leiCandes(N, 2, 0, true, 1);
    assertConsistent(study);
    // E f(x) = 1 by symmetry, and E Beta(2, 4) = 1/3 gives a mean propensity of 5/12.
    assertThat(mean(N, study.column("y1")::number)).isCloseTo(1, within(0.015));
    assertThat(mean(N, study.column("propensity")::number)).isCloseTo(5.0 / 12, within(0.002));
    Table tied = Simulate.leiCandes(N, 2, 0.9, false, 1);
    // The rank correlation of normals is (6 / pi) asin(rho / 2).
    assertThat(
            12
                * mean(
                    N,
                    i -> (tied.column("x1").number(i) - 0.5) * (tied.column("x2").number(i) - 0.5)))
        .isCloseTo(6 / Math.PI * Math.asin(0.45), within(0.01));
    assertThat(values(Simulate.leiCandes(5, 2, 0, true, 1), "y"))
        .isEqualTo(Arrays.copyOf(values(study, "y"), 5));
  }

  @Test
  void jinRenAndCandesHasTailsThatGammaMakesLikelierAmongControls() {
    Table study = Simulate.jinRenCandes(N, 4, 3, 1, true, false, 1);
    assertConsistent(study);
    IntToDoubleFunction far =
        i -> Math.abs(study.column("y1").number(i) - study.column("y0").number(i)) > 3.5 ? 1 : 0;
    assertThat(meanWhere(study, 0, far) / meanWhere(study, 1, far)).isBetween(2.9, 3.6);
  }

  @Test
  void theRejectionSamplerFollowsAnyTilt() {
    Function<Table, IntToDoubleFunction> noise =
        study ->
            i ->
                study.column("y1").number(i)
                    - 4
                        / (1 + Math.exp(2.5 - 5 * study.column("x1").number(i)))
                        / (1 + Math.exp(2.5 - 5 * study.column("x2").number(i)));
    Table tails = Simulate.yinShiWangBlei(N, 3, 3, false, true, null, 1);
    assertConsistent(tails);
    IntToDoubleFunction outer = i -> Math.abs(noise.apply(tails).applyAsDouble(i)) > 1.1503 ? 1 : 0;
    assertThat(meanWhere(tails, 1, outer)).isCloseTo(0.25, within(0.006));
    assertThat(meanWhere(tails, 0, outer)).isCloseTo(0.75, within(0.006));
    Table upward = Simulate.yinShiWangBlei(N, 3, 2, false, false, new double[] {1, 3}, 1);
    assertThat(meanWhere(upward, 0, i -> noise.apply(upward).applyAsDouble(i) > 0 ? 1 : 0))
        .isCloseTo(0.75, within(0.006));
    assertThatThrownBy(
            () -> Simulate.yinShiWangBlei(9, 3, 1.5, false, false, new double[] {1, 3}, 1))
        .hasMessageContaining("factor of 2");
  }

  @Test
  void wangLiAndYuHasEffectsThatGrowWithSize() {
    Table study = Simulate.wangLiYu(20_000, 1);
    assertConsistent(study);
    IntToDoubleFunction rest =
        i ->
            study.column("y1").number(i)
                - study.column("y0").number(i)
                - study.column("size").number(i) / 50;
    assertThat(mean(study.size(), i -> Math.pow(rest.applyAsDouble(i), 2)))
        .isCloseTo(0.25, within(0.01));
    assertThat(study.size() / 20_000.0).isCloseTo(30, within(0.3));
  }

  @Test
  void evaluationMatchesHandArithmetic() {
    Column lower = Column.of(-2, -2, -2, -2, -INF);
    Column upper = Column.of(2, 2, 2, 2, INF);
    Column truth = Column.of(0, 1, 1.5, 3, 9);
    Table table =
        Evaluation.evaluate(lower, upper, truth, Column.of("a", "a", "a", "a", "b"), null, 0.25);
    assertThat(values(table, "coverage")).containsExactly(0.8, 0.75, 1);
    assertThat(values(table, "standard_error")[1]).isEqualTo(0.25);
    assertThat(values(table, "mean_width")).containsExactly(INF, 4, INF);
    assertThat(values(table, "shrinkage")).containsExactly(0.25, 0.25, 1);
    assertThat(
            values(
                Evaluation.evaluate(
                    lower, upper, truth, null, Column.of("p", "p", "p", "q", "p"), 0.25),
                "coverage"))
        .containsExactly(0.5);
  }

  @ParameterizedTest
  @EnumSource(Level.class)
  void aReportStatesTheFindingsAndEscapesLabels(Level level, @TempDir Path folder)
      throws IOException {
    Table trial = Simulate.wangLiYu(120, 1);
    Study study =
        Study.of(
                Arrays.stream(values(trial, "x2"))
                    .mapToObj(x -> new double[] {x})
                    .toArray(double[][]::new))
            .withOutcome(values(trial, "y"), values(trial, "treated"))
            .withPropensity(0.5)
            .with("cluster", trial.column("cluster"));
    Fit fit =
        CausalBand.withDefaults()
            .withOutcomeModel(Learners.LINEAR)
            .with(level)
            .withSeed(5)
            .fit(study);
    Path path = folder.resolve("report.html");
    fit.report(path, QUERY, Captions.of("<script>y", "a\"b", List.of("<img>")), null);
    long positive =
        Arrays.stream(values(fit.predictEffect(), "lower")).filter(end -> end > 0).count();
    assertThat(Files.readString(path))
        .contains(
            "&lt;script&gt;y",
            level == Level.CLUSTER ? "<li>" + positive + " (" : "count each cluster equally",
            "seed 5",
            "Standard error")
        .doesNotContain("<script", "<img", "http");
  }
}
