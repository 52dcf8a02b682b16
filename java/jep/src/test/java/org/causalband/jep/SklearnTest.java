package org.causalband.jep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.causalband.InputException;
import org.causalband.Learner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SklearnTest {
  private static final Path VENV =
      Path.of(System.getProperty("project.root"), ".venv", "bin", "python");
  private static final double[][] X =
      IntStream.range(0, 200).mapToObj(i -> new double[] {i % 2, i % 7}).toArray(double[][]::new);
  private static final Learner.Goal MEAN = new Learner.Goal(Learner.Target.MEAN, List.of(), 1);

  /** The environment is named and never activated. */
  private static Sklearn open() {
    assumeTrue(Files.exists(VENV), "There is no .venv with Jep; make test creates it");
    return Sklearn.open(VENV.toString());
  }

  private static Learner.Model line(Sklearn python) {
    double[] y = Arrays.stream(X).mapToDouble(row -> 1 + 2 * row[0] + 3 * row[1]).toArray();
    return python.learner("sklearn.linear_model.LinearRegression", Map.of()).fit(X, y, MEAN);
  }

  @Test
  void opensAndClosesThreeTimesAndPredictsOnOtherThreads() {
    for (int round = 0; round < 3; round++) {
      Learner.Model model;
      try (Sklearn python = open()) {
        model = line(python);
        List<CompletableFuture<double[][]>> answers =
            IntStream.range(0, 8)
                .mapToObj(
                    i ->
                        CompletableFuture.supplyAsync(() -> model.predict(new double[][] {{i, 1}})))
                .toList();
        for (int i = 0; i < 8; i++) {
          assertThat(answers.get(i).join()[0][0]).isCloseTo(4 + 2 * i, within(1e-9));
        }
      }
      assertThatThrownBy(() -> model.predict(X)).hasMessageContaining("closed");
    }
  }

  @Test
  void quantileLevelsAndParametersReachTheEstimator() {
    try (Sklearn python = open()) {
      double[] y = IntStream.range(0, 200).mapToDouble(i -> i).toArray();
      Learner.Goal goal = new Learner.Goal(Learner.Target.QUANTILES, List.of(0.1, 0.9), 1);
      Learner.Model model =
          python
              .learner("sklearn.linear_model.QuantileRegressor", Map.of("alpha", 1000.0))
              .fit(X, y, goal);
      assertThat(model.predict(X)[0]).containsExactly(new double[] {19.5, 179.5}, within(0.51));
    }
  }

  @Test
  void usersTextIsNeverRunAndFailuresKeepPythonsMessage(@TempDir Path folder) {
    String code = "x');open(r'" + folder.resolve("ran") + "','w');('";
    try (Sklearn python = open()) {
      assertThatThrownBy(
              () -> python.learner("sklearn." + code, Map.of()).fit(X, new double[200], MEAN))
          .isInstanceOf(InputException.class);
      assertThatThrownBy(
              () ->
                  python
                      .learner("sklearn.linear_model.Ridge", Map.of("solver", code))
                      .fit(X, new double[200], MEAN))
          .hasMessageContaining("'solver' parameter");
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aMissingPythonIsNamed() {
    assertThatThrownBy(() -> Sklearn.open("no-such-python"))
        .hasMessageContainingAll("no-such-python", "jep");
  }
}
