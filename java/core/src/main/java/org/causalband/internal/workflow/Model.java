package org.causalband.internal.workflow;

/** What predicts one target for a workflow: a model that the host holds, or several combined. */
sealed interface Model permits ModelSpec, Ensemble, GroupModels {
  /**
   * Predictions by output and then by row; a cluster's prediction is shared among its rows. A
   * learner without quantiles gives one output, which stands for every level.
   */
  double[][] predict(ModelHost host, PredictionRows cohort, int[] rows);

  /** The same for its own training rows, each from a fit or from trees that did not see it. */
  double[][] heldOut(ModelHost host);
}
