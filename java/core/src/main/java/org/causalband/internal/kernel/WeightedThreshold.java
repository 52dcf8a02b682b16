package org.causalband.internal.kernel;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.causalband.Column;
import org.causalband.internal.Check;
import org.causalband.internal.Parallel;
import org.causalband.internal.Sums;
import org.causalband.internal.data.Input;

/** The kernel alone: thresholds for scores and weights that the caller has made. */
public final class WeightedThreshold {
  private WeightedThreshold() {}

  /** A threshold for each unit weight; {@code weightUpper} is null if the weights are known. */
  public static double[] of(
      Column score, Column weight, Column unitWeight, double alpha, Column weightUpper) {
    Check.LEVEL.argument("alpha", alpha);
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("score", score);
    columns.put("weight", weight);
    columns.put("weight_upper", weightUpper == null ? weight : weightUpper);
    Input input = Input.of(columns, score.size(), "the arguments");
    double[] scores = input.values("score", Check.NUMBER);
    Arrays.setAll(scores, row -> scores[row] + 0.0);
    double[] least = input.values("weight", Check.WEIGHT);
    double[] most = input.values("weight_upper", Check.WEIGHT);
    for (int row = 0; row < most.length; row++) {
      if (most[row] < least[row]) {
        throw input.bad("weight_upper", row, "it must be at least 'weight'. Swap the two.");
      }
    }

    double[] demands =
        Input.of(Map.of("unit_weight", unitWeight), unitWeight.size(), input.title())
            .values("unit_weight", Check.UNIT_WEIGHT);
    // The lower bounds stand where the kernel has masses, and the upper bounds where it has odds.
    ThresholdRule rule =
        new ThresholdRule(
            new ThresholdRule.Weight(1, 0),
            new ThresholdRule.Weight(0, 1),
            new ThresholdRule.Weight(0, 1),
            false,
            alpha);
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
}
