package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.causalband.Aggregate;
import org.causalband.Learner;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;

/**
 * What a model is to learn, whichever learner fits it.
 *
 * @param outcome whether the outcome learners fit it, and not the propensity learners
 * @param without the covariate set to leave out, by position; -1 for none
 * @param y one value for each of the rows
 * @param pooling how a cluster's y follows from its rows'; null if the model sees single rows
 */
record Training(
    Design design,
    String name,
    boolean outcome,
    Learner.Goal goal,
    int without,
    int[] rows,
    double[] y,
    Aggregate pooling) {
  /** The value of {@code without} that leaves no covariate. */
  static final int EVERY_COVARIATE = -2;

  private static final int FOLDS = 5;

  /** The same on some of the rows, given by position. */
  Training part(String partName, int[] places) {
    return new Training(
        design,
        partName,
        outcome,
        goal,
        without,
        Rows.take(rows, places),
        Rows.take(y, places),
        pooling);
  }

  List<HostSetup.Bagging> learners() {
    return outcome ? design.setup.outcome() : design.setup.propensity();
  }

  /** Many learners refuse a constant, or no covariates; the mean is the answer then. */
  boolean hasNothingToLearn() {
    return without == EVERY_COVARIATE
        || (pooling != Aggregate.TOTAL && Arrays.stream(y).allMatch(value -> value == y[0]));
  }

  /** Whether a model sees several rows of one cluster. */
  boolean isClustered() {
    return pooling == null && design.sample.isClustered();
  }

  /** The positions of each cluster's rows, or of each row if there are no clusters. */
  int[][] draws() {
    if (!design.sample.isClustered()) {
      return IntStream.range(0, rows.length).mapToObj(i -> new int[] {i}).toArray(int[][]::new);
    }
    int[] pools = design.cohort.pools(rows);
    return Rows.partition(
        Rows.all(rows.length), IntStream.of(pools).max().orElse(0) + 1, i -> pools[i]);
  }

  /** Positions in folds that keep clusters whole, and that share out the ones of a 0/1 target. */
  int[][] folds() {
    int[][] draws = draws();
    boolean classes = goal.target() == Learner.Target.PROBABILITY;
    int[][] strata =
        Rows.partition(
            new Draws(goal.seed(), SavedNames.TRIALS).shuffled(Rows.all(draws.length)),
            2,
            draw -> classes && y[draws[draw][0]] == 1 ? 1 : 0);
    int[] order = Rows.concat(strata[0], strata[1]);
    int count = Math.min(FOLDS, draws.length);
    int[] foldOf = new int[rows.length];
    for (int k = 0; k < order.length; k++) {
      for (int place : draws[order[k]]) {
        foldOf[place] = k % count;
      }
    }
    return Rows.partition(Rows.all(rows.length), count, place -> foldOf[place]);
  }

  /** Room for each output of some rows. */
  double[][] outputs(int size) {
    return new double[Math.max(1, goal.quantiles().size())][size];
  }

  /** Copies predictions to their places, repeating a single output for every level. */
  static void put(double[][] values, int[] places, double[][] into) {
    for (int output = 0; output < into.length; output++) {
      Rows.put(values[Math.min(output, values.length - 1)], places, into[output]);
    }
  }
}
