package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.Aggregate;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Check;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.Text;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Labels;

/**
 * One learner's model, which the host holds: what it is fitted on, and checks on what it returns.
 *
 * @param learner the learner's place in its role's list
 */
record ModelSpec(Training training, int learner) implements Model {
  String name() {
    return SavedNames.member(training.name(), learner);
  }

  @Override
  public double[][] predict(ModelHost host, PredictionRows cohort, int[] rows) {
    return predict(host, cohort, rows, Task.Use.KEPT);
  }

  @Override
  public double[][] heldOut(ModelHost host) {
    PredictionRows study = training.design().cohort;
    int[] rows = training.rows();
    int[][] folds = training.folds();
    // With a single draw there is nothing to hold it out from, and the mean stands in.
    if (folds.length < 2) {
      return mean(rows.length);
    }
    if (training.learners().get(learner).leavesOut(training.isClustered())) {
      return predict(host, study, rows, Task.Use.OUT_OF_BAG);
    }
    double[][] held = training.outputs(rows.length);
    for (int fold = 0; fold < folds.length; fold++) {
      int[] left = folds[fold];
      int[] rest = Rows.filter(Rows.all(rows.length), i -> Arrays.binarySearch(left, i) < 0);
      Training trial = training.part(SavedNames.trial(training.name(), fold, folds.length), rest);
      Training.put(
          new ModelSpec(trial, learner).predict(host, study, Rows.take(rows, left), Task.Use.TRIAL),
          left,
          held);
    }
    return held;
  }

  private double[][] predict(ModelHost host, PredictionRows cohort, int[] rows, Task.Use use) {
    if (rows.length == 0 || training.hasNothingToLearn()) {
      return mean(rows.length);
    }
    return cohort.remember(name() + use, rows, () -> ask(host, cohort, rows, use));
  }

  private double[][] mean(int size) {
    double[][] mean = training.outputs(size);
    double value = Sums.pool(target(), false);
    Stream.of(mean).forEach(output -> Arrays.fill(output, value));
    return mean;
  }

  private int[] trainingPools() {
    return training.pooling() == null ? null : training.design().cohort.pools(training.rows());
  }

  private double[] target() {
    int[] pools = trainingPools();
    return pools == null
        ? training.y().clone()
        : Clusters.pool(
            Column.of(training.y()), Labels.of(Column.of(pools)).members(), training.pooling());
  }

  private double[][] ask(ModelHost host, PredictionRows cohort, int[] rows, Task.Use use) {
    Parallel.checkInterrupt();
    String name = name();
    Aggregate pooling = training.pooling();
    int outputs = Math.max(1, training.goal().quantiles().size());
    int[] pools = pooling == null ? null : cohort.pools(rows);
    int[][] members =
        pools == null
            ? null
            : Rows.partition(
                Rows.all(rows.length), IntStream.of(pools).max().orElse(0) + 1, i -> pools[i]);
    Task task =
        new Task(
            name,
            use,
            training.outcome(),
            learner,
            training.goal(),
            training.without(),
            new Task.Covariates(training.rows(), trainingPools()),
            target(),
            cohort.isNew,
            new Task.Covariates(rows, pools),
            training.isClustered() ? training.design().cohort.pools(training.rows()) : null);
    double[][] predicted;
    try {
      predicted = host.run(task);
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      if (e instanceof InputException refused
          && Refusal.codeOf(refused) == Refusal.Code.SAVED_FIT) {
        throw e;
      }
      InputException failed =
          Refusal.of("The " + name + " failed: ", e.getMessage() == null ? e : e.getMessage())
              .as(Refusal.Code.MODEL_FAILED);
      failed.initCause(e);
      throw failed;
    }
    check(
        predicted,
        outputs,
        members == null ? rows : Rows.take(rows, Clusters.firstRows(members)),
        cohort);
    for (int output = 0; members != null && output < predicted.length; output++) {
      double[] ofCluster = predicted[output];
      predicted[output] =
          Rows.map(pools, c -> ofCluster[c] / (pooling == Aggregate.TOTAL ? members[c].length : 1));
    }
    return predicted;
  }

  private void check(double[][] predicted, int outputs, int[] rows, PredictionRows cohort) {
    String name = name();
    int length = predicted.length == 0 ? 0 : predicted[0].length;
    if ((predicted.length != outputs && predicted.length != 1) || length != rows.length) {
      throw Refusal.of(
          "The " + name + " returned " + Text.count(length, "row") + " and ",
          Text.count(predicted.length, "column") + " for " + Text.count(rows.length, "row") + ". ",
          outputs == 1
              ? "It must return one number for each row."
              : "It must return one column for each of the "
                  + outputs
                  + " quantile levels; if it predicts only a mean, set score to 'mean'.");
    }
    Check check = training.outcome() ? Check.FINITE : Check.PROBABILITY;
    for (double[] values : predicted) {
      int bad = check.firstBad(values, values.length);
      if (bad >= 0) {
        throw Refusal.of(
            "The " + name + " returned ",
            values[bad],
            " for ",
            new Refusal.Row(rows[bad]),
            " of " + cohort.input.title() + ", but a prediction must be " + check.rule,
            ". Check that row's covariates, and the learner.");
      }
    }
  }
}
