package org.causalband;

import java.util.Map;
import org.causalband.internal.Capacity;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.FrameChecks;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Treatment;
import org.causalband.internal.inference.IntervalOutcomes;
import org.causalband.internal.kernel.WeightedThreshold;
import org.causalband.internal.population.PopulationInference;

/**
 * The calls that start from your models' predictions.
 *
 * <pre>{@code
 * Calibration calibration = Conformal.conformalize(frame);
 * Intervals effects = calibration.predictEffect(units, Query.withDefaults().withGamma(1, 2));
 * }</pre>
 */
public final class Conformal {
  private static final int BYTES_PER_ROW = 56;

  private Conformal() {}

  /** Calibrates on a frame, with the default options. */
  public static Calibration conformalize(PredictionFrame frame) {
    return conformalize(frame, CalibrationOptions.withDefaults());
  }

  /**
   * Calibrates on rows that the models were not fitted on. The frame may hold one arm only.
   *
   * @throws InputException if the frame is empty, a value is missing or out of range, or class
   *     probabilities are given as quantiles
   */
  public static Calibration conformalize(PredictionFrame frame, CalibrationOptions options) {
    CalibrationSet rows = read(frame, options);
    FrameChecks.require(rows.given);
    return new Calibration(rows);
  }

  static CalibrationSet read(PredictionFrame frame, CalibrationOptions options) {
    Capacity.require(
        frame.size(),
        (long) BYTES_PER_ROW * frame.size(),
        "The calibration",
        "Calibrate on a random sample of the rows.");
    return new CalibrationSet(new Input(frame, Input.CALIBRATION), options);
  }

  /** The average effect, with the default options. */
  public static AverageEffect averageEffect(PredictionFrame frame, Query query) {
    return averageEffect(frame, CalibrationOptions.withDefaults(), query);
  }

  /**
   * The doubly robust estimate of the average effect, and a large-sample confidence interval that
   * allows for each gamma. Uses the query's gamma, population and confidence.
   *
   * @param frame rows with an outcome, and predictions for both arms by models that did not see
   *     them; {@code shift} holds survey weights, and {@code fold} the folds of a cross-fit
   */
  public static AverageEffect averageEffect(
      PredictionFrame frame, CalibrationOptions options, Query query) {
    return new AverageEffect(PopulationInference.of(frame, options).averageEffect(query));
  }

  /** The share that is affected, with the default options. */
  public static ShareAffected shareAffected(PredictionFrame frame, Query query) {
    return shareAffected(frame, CalibrationOptions.withDefaults(), query);
  }

  /**
   * Large-sample confidence bounds on the share whose effect is beyond the margin, however a unit's
   * two outcomes are related. An effect equal to the margin is not beyond it. Uses the query's
   * direction, margin, gamma, population and confidence.
   *
   * @param frame as for {@link #averageEffect(PredictionFrame, CalibrationOptions, Query)}
   */
  public static ShareAffected shareAffected(
      PredictionFrame frame, CalibrationOptions options, Query query) {
    return new ShareAffected(PopulationInference.of(frame, options).shareAffected(query));
  }

  /**
   * The weighted conformal threshold for each new unit. It is the smallest score such that the
   * larger scores and the new unit together have at most a share alpha of the total weight, or +Inf
   * if no score is large enough.
   */
  public static double[] weightedThreshold(
      double[] score, double[] weight, double[] unitWeight, double alpha) {
    return weightedThreshold(
        Column.of(score), Column.of(weight), Column.of(unitWeight), alpha, null);
  }

  /**
   * The threshold for each unit when the weights are only known to lie between two bounds.
   *
   * @param weight each score's weight, or its lower bound
   * @param unitWeight each unit's weight, or its upper bound; may be +Inf
   * @param weightUpper each score's upper bound; null if the weights are known
   */
  public static double[] weightedThreshold(
      Column score, Column weight, Column unitWeight, double alpha, Column weightUpper) {
    return WeightedThreshold.of(score, weight, unitWeight, alpha, weightUpper);
  }

  /**
   * Intervals that contain an outcome that is itself an interval (Lei and Candès, Algorithm 2).
   *
   * @param frame held-out rows with the outcome's ends {@code lower} and {@code upper}, which may
   *     be infinite, and their predictions {@code lo} and {@code hi}; optionally {@code scale},
   *     {@code shift}, {@code group}, {@code cluster} and {@code id}
   * @param units rows with {@code lo} and {@code hi}
   * @param query the settings, of which alpha, side and minAlpha are used
   */
  public static Intervals conformalIntervals(
      PredictionFrame frame, PredictionFrame units, Query query) {
    return new Intervals(
        IntervalOutcomes.bound(
            new Input(frame, Input.CALIBRATION), new Input(units, Input.UNITS), query));
  }

  /**
   * A treatment column as 1 for {@code treatedLevel}, 0 for the one other label, and NaN where it
   * is missing.
   */
  public static double[] treatmentIndicator(Column treated, String treatedLevel) {
    Input input = Input.of(Map.of("treated", treated), treated.size(), "the data");
    if (treatedLevel.matches("(?i)0|0\\.0|false")) {
      throw new InputException(
          "With 0 or false as the treated label, a recoded column could be mistaken for the"
              + " original. Pass a logical column that is true for the treated.");
    }
    return Treatment.of(input, treatedLevel).indicator(input);
  }
}
