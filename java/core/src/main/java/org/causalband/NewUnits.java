package org.causalband;

/** How an effect is bounded when neither outcome is observed. */
public enum NewUnits {
  /** Each of the two outcomes is bounded at half of alpha, and the bounds are combined. */
  BONFERRONI,
  /**
   * Half of the study gives effect intervals for the other half. Models then learn to predict the
   * ends of those intervals, and are calibrated in turn.
   */
  NESTED,
  /**
   * Like {@link #NESTED}, but without the last calibration. The intervals are shorter, and have no
   * guarantee.
   */
  NESTED_INEXACT
}
