package org.causalband;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.causalband.ThresholdRule.Weight;
import org.causalband.internal.Parallel;
import org.causalband.internal.Storage;
import org.causalband.internal.Sums;

/**
 * The calls that start from predictions.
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
   * @throws InputException if the frame is empty or a value is missing or out of range
   */
  public static Calibration conformalize(PredictionFrame frame, CalibrationOptions options) {
    Limits.require(
        frame.size(),
        (long) BYTES_PER_ROW * frame.size(),
        "The calibration",
        "Calibrate on a random sample of the rows.");
    return new Calibration(new Input(frame, Input.CALIBRATION), options);
  }

  /** The weighted conformal threshold for each unit weight; +Inf where there is none. */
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
    Check.LEVEL.argument("alpha", alpha);
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("score", score);
    columns.put("weight", weight);
    columns.put("weight_upper", weightUpper == null ? weight : weightUpper);
    Input input = new Input(new PredictionFrame(columns, score.size()), "the arguments");
    double[] scores = input.values("score", Check.NUMBER);
    Arrays.setAll(scores, row -> scores[row] + 0.0);
    double[] least = input.values("weight", Check.WEIGHT);
    double[] most = input.values("weight_upper", Check.WEIGHT);
    for (int row = 0; row < most.length; row++) {
      if (most[row] < least[row]) {
        throw input.bad("weight_upper", row, "it must be at least 'weight'. Swap the two.");
      }
    }
    PredictionFrame units =
        new PredictionFrame(Map.of("unit_weight", unitWeight), unitWeight.size());
    double[] demands = new Input(units, input.title()).values("unit_weight", Check.UNIT_WEIGHT);
    // The lower bounds stand where the kernel has masses, and the upper bounds where it has odds.
    ThresholdRule rule =
        new ThresholdRule(new Weight(1, 0), new Weight(0, 1), new Weight(0, 1), false, alpha);
    SortedScores sorted =
        new SortedScores(
            scores,
            least,
            most,
            new ThresholdRule.Totals(
                Sums.over(least.length, row -> least[row]),
                Sums.over(most.length, row -> most[row])));
    SortedScores.Thresholds thresholds = sorted.new Thresholds(rule);
    Parallel.ranges(
        demands.length,
        1 << 12,
        (from, to) -> {
          int size = to - from;
          double[] found = new double[size];
          thresholds.find(new double[size], Arrays.copyOfRange(demands, from, to), size, found);
          System.arraycopy(found, 0, demands, from, size);
        });
    return demands;
  }

  /**
   * Intervals that contain an outcome that is itself an interval (Lei and Candès, Algorithm 2).
   *
   * @param frame held-out rows with the outcome's ends {@code lower} and {@code upper}, which may
   *     be infinite, and their predictions {@code lo} and {@code hi}; optionally {@code scale},
   *     {@code shift}, {@code group}, {@code cluster} and {@code id}
   * @param units rows with {@code lo} and {@code hi}
   * @param query of which alpha, side and minAlpha are read
   */
  public static Intervals conformalIntervals(
      PredictionFrame frame, PredictionFrame units, Query query) {
    if (frame.size() == 0) {
      throw Calibration.noRows();
    }
    Calibration calibration =
        new Calibration(new CalibrationRows(new Input(frame, Input.CALIBRATION), query.side));
    Query plain =
        query
            .orAlpha(Analysis.DEFAULT_ALPHA)
            .withGamma(1)
            .with(Method.MARGINAL)
            .with(Population.CONTROL);
    return IntervalCall.run(
        calibration.source(units),
        Question.outcome(Arm.CONTROL, plain),
        new CallDiagnostics(),
        Storage.HEAP,
        () -> Guarantees.intervalOutcomes(calibration.assumptions(), plain));
  }

  /**
   * A treatment column as 1 for {@code treatedLevel}, 0 for the one other label, and NaN where it
   * is missing.
   */
  public static double[] treatmentIndicator(Column treated, String treatedLevel) {
    Input input =
        new Input(new PredictionFrame(Map.of("treated", treated), treated.size()), "the data");
    if (treatedLevel.matches("(?i)0|0\\.0|false")) {
      throw new InputException(
          "With 0 or false as the treated label, a recoded column could be mistaken for the"
              + " original. Pass a logical column that is true for the treated.");
    }
    return Treatment.of(input, treatedLevel).indicator(input);
  }
}
