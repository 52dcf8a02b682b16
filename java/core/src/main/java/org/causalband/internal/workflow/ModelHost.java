package org.causalband.internal.workflow;

/** Holds a workflow's covariates and models, which the core never sees. */
@FunctionalInterface
public interface ModelHost {
  /** The task's predictions: a column for each quantile level, or else one. */
  double[][] run(Task task);
}
