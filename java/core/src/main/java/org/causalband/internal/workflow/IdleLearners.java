package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.causalband.InputException;
import org.causalband.internal.Rows;

/**
 * Notices an outcome learner that ignores its training rows, by its giving both arms the same
 * model.
 *
 * <p>Such a model is harmless if it is a formula or comes from another study, and ruins coverage if
 * it was fitted on this one. Only a model that repeats the outcomes shows which it is.
 */
final class IdleLearners {
  /** The number of rows that are enough to compare two models on. */
  static final int PROBED = 64;

  // Honest models of a discrete outcome can agree, and a model with few values recalls little.
  private static final int LEAST_DISTINCT = 10;
  private static final double ROUNDING = 1e-12;
  private static final String IGNORES =
      "The outcome model ignores the rows that it is given to fit: it predicts the same for both"
          + " arms";
  private static final String REMEDY =
      " Pass a learner that fits, or give fitted models to from_models, with rows that they have"
          + " not seen.";

  private IdleLearners() {}

  /**
   * Throws, or returns a warning if there is one.
   *
   * @param own some held-out rows' predictions by their own arm's model
   * @param other the same rows' predictions by the other arm's
   */
  static List<String> check(double[] y, double[] own, double[] other) {
    if (Arrays.stream(own).distinct().count() < LEAST_DISTINCT
        || !IntStream.range(0, y.length).allMatch(i -> isClose(own[i], other[i]))) {
      return List.of();
    }
    if (2 * Rows.where(y.length, i -> isClose(own[i], y[i])).length <= y.length) {
      return List.of(
          IGNORES
              + ". If it was fitted on any of the study's rows, the guarantee does not hold and"
              + " intervals may be far too short."
              + REMEDY);
    }
    // Without noise or an effect, honest models agree too, but not to the last bit.
    if (Arrays.equals(own, other)) {
      throw new InputException(
          IGNORES + ", and it knows the outcomes of rows that were held out." + REMEDY);
    }
    return List.of();
  }

  private static boolean isClose(double one, double other) {
    return Math.abs(one - other) <= ROUNDING * Math.abs(one);
  }
}
