package org.causalband;

import java.util.List;

/** A way to fit models. It must not keep state between fits. */
@FunctionalInterface
public interface Learner {
  /** What a model is to predict. */
  enum Target {
    /** The mean of y. */
    MEAN,
    /** Quantiles of y. */
    QUANTILES,
    /** The probability that y, which is 0 or 1, is 1. */
    PROBABILITY
  }

  /**
   * A request for a model.
   *
   * @param quantiles the levels, ascending, if the target is quantiles
   * @param seed for the learner's random numbers
   */
  record Goal(Target target, List<Double> quantiles, int seed) {}

  /** A fitted model. */
  @FunctionalInterface
  interface Model {
    /** For each row of x, one value for each quantile level, or else one value. */
    double[][] predict(double[][] x);
  }

  /** A learner whose trees each leave out some rows, as {@link Resampling#OUT_OF_BAG} needs. */
  interface Bagged extends Learner {
    @Override
    Forest fit(double[][] x, double[] y, Goal goal);
  }

  /** A fitted forest. */
  interface Forest extends Model {
    /** As {@link #predict} for the training rows, each by the trees that left it out. */
    double[][] outOfBag();
  }

  /** Fits a model on the rows of x, which it must not change. */
  Model fit(double[][] x, double[] y, Goal goal);
}
