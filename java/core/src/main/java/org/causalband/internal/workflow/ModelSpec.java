package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.Aggregate;
import org.causalband.InputException;
import org.causalband.Learner;
import org.causalband.internal.Check;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.Text;
import org.causalband.internal.data.Clusters;

/**
 * A model that the host holds, as the plan knows it: what it is fitted on, and checks on what it
 * returns.
 *
 * @param pooling how a cluster's y follows from its rows'; null if the model sees single rows
 */
record ModelSpec(
    String name,
    boolean outcome,
    Learner.Goal goal,
    int without,
    Task.Covariates train,
    double[] y,
    Aggregate pooling) {

  /** The value of {@code without} that leaves no covariate. */
  static final int EVERY_COVARIATE = -2;

  /**
   * Predictions by output and then by row; a cluster's prediction is shared among its rows. A
   * learner without quantiles gives one output, which stands for every level.
   */
  double[][] predict(ModelHost host, PredictionRows cohort, int[] rows) {
    int outputs = Math.max(1, goal.quantiles().size());
    if (rows.length == 0) {
      return new double[outputs][0];
    }
    if (hasNothingToLearn()) {
      double mean = Sums.pool(y.clone(), false);
      return Stream.generate(() -> Rows.filled(rows.length, mean))
          .limit(outputs)
          .toArray(double[][]::new);
    }
    return cohort.remember(name, rows, () -> ask(host, cohort, rows, outputs));
  }

  /** Many learners refuse a constant, or no covariates; the mean is the answer then. */
  private boolean hasNothingToLearn() {
    return without == EVERY_COVARIATE
        || (pooling != Aggregate.TOTAL && Arrays.stream(y).allMatch(value -> value == y[0]));
  }

  private double[][] ask(ModelHost host, PredictionRows cohort, int[] rows, int outputs) {
    Parallel.checkInterrupt();
    int[] pools = pooling == null ? null : cohort.pools(rows);
    int[][] members =
        pools == null
            ? null
            : Rows.partition(
                Rows.all(rows.length), IntStream.of(pools).max().orElse(0) + 1, i -> pools[i]);
    Task task =
        new Task(
            name, outcome, goal, without, train, y, cohort.isNew, new Task.Covariates(rows, pools));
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
    Check check = outcome ? Check.FINITE : Check.PROBABILITY;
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
