package org.causalband;

import org.causalband.internal.inference.Coverage;

/** Measures intervals against the values that they were meant to contain. */
public final class Evaluation {

  private Evaluation() {}

  /**
   * {@link #evaluate(Column, Column, Column, Column, Column, double)} without strata or clusters.
   */
  public static Table evaluate(Intervals intervals, double[] truth, double alpha) {
    return evaluate(
        intervals.column("lower"), intervals.column("upper"), Column.of(truth), null, null, alpha);
  }

  /**
   * One row for all units and one for each {@code stratum}: the number of {@code units}; their
   * {@code coverage} with its {@code standard_error}, given the calibration; {@code mean_width} and
   * {@code median_width}; the share with an infinite width as {@code unbounded}; and {@code
   * shrinkage}, the largest share by which all could shrink about their centres and still cover
   * {@code 1 - alpha}, which is negative if they would have to grow and NaN if they are one-sided.
   *
   * @param by labels of strata, or null
   * @param cluster clusters, or null; coverage is then measured in each and averaged
   */
  public static Table evaluate(
      Column lower, Column upper, Column truth, Column by, Column cluster, double alpha) {
    return new Table(Coverage.evaluate(lower, upper, truth, by, cluster, alpha));
  }
}
