package org.causalband;

import java.util.Arrays;
import java.util.Objects;
import org.causalband.internal.Check;
import org.causalband.internal.Refusal;

/**
 * Models that are already fitted, for {@link CausalBand#fromModels}. Immutable.
 *
 * <p>An outcome model gives one value for a row, which is a mean or the probability of 1, or
 * several ascending quantiles, of which the first and the last are used.
 */
public final class FittedModels {
  // For each arm; or the mean and the effect.
  final Learner.Model first;
  final Learner.Model second;
  final boolean givesEffect;
  final Learner.Model propensity;
  final double[][] trainingRows;

  private FittedModels(
      Learner.Model first,
      Learner.Model second,
      boolean givesEffect,
      Learner.Model propensity,
      double[][] trainingRows) {
    this.first = Objects.requireNonNull(first);
    this.second = Objects.requireNonNull(second);
    this.givesEffect = givesEffect;
    this.propensity = propensity;
    this.trainingRows = trainingRows;
  }

  /** A model of each arm's outcome. */
  public static FittedModels byArm(Learner.Model control, Learner.Model treated) {
    return new FittedModels(control, treated, false, null, new double[0][]);
  }

  /**
   * One model that has the treatment, as 0 or 1, among its covariates.
   *
   * @param position where the treatment goes in the model's rows; a study's covariates leave it out
   */
  public static FittedModels pooled(Learner.Model model, int position) {
    Objects.requireNonNull(model);
    Check.atLeast("position", position, 0);
    return byArm(
        x -> model.predict(inserted(x, position, 0)), x -> model.predict(inserted(x, position, 1)));
  }

  private static double[][] inserted(double[][] x, int position, double value) {
    double[][] rows = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      if (position > x[i].length) {
        throw Refusal.of(
            "the treatment's position is " + position + ", but must be at most the number of other",
            " covariates, " + x[i].length + ".");
      }
      rows[i] = Arrays.copyOf(x[i], x[i].length + 1);
      System.arraycopy(x[i], position, rows[i], position + 1, x[i].length - position);
      rows[i][position] = value;
    }
    return rows;
  }

  /**
   * A model that predicts the outcome from the covariates without the treatment, and a model of the
   * effect, as causal forests and double machine learning give them.
   */
  public static FittedModels meanAndEffect(Learner.Model mean, Learner.Model effect) {
    return new FittedModels(mean, effect, true, null, new double[0][]);
  }

  /** A model of P(treated given x). Without one, the study must have a known propensity. */
  public FittedModels withPropensityModel(Learner.Model model) {
    return new FittedModels(
        first, second, givesEffect, Objects.requireNonNull(model), trainingRows);
  }

  /**
   * The covariates that the models were fitted on, so that causalband can notice if those rows are
   * used for calibration.
   */
  public FittedModels withTrainingRows(double[][] x) {
    double[][] copy = Arrays.stream(x).map(double[]::clone).toArray(double[][]::new);
    return new FittedModels(first, second, givesEffect, propensity, copy);
  }
}
