package org.causalband.internal.workflow;

/**
 * The settings of the ridge logistic models that hosts put beside a forest in the default
 * propensity. Covariates are standardized, a missing one gets the mean and an indicator, and one of
 * the models also has the squares of those with more than two values.
 */
public final class DefaultLogistic {
  /**
   * The ridge penalty grows with the columns, so that all together are expected to move the logit
   * by about 1.4.
   */
  public static final double PENALTY_PER_COLUMN = 0.5;

  /**
   * The most standard deviations that count, so that one far-off value cannot decide a unit's
   * propensity.
   */
  public static final double LIMIT = 4;

  private DefaultLogistic() {}
}
