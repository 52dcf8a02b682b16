package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.Check;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.FrameChecks;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;

/** Reads what a user's fitted models predict, and looks for signs that they were misused. */
final class GivenPredictions {
  // In standard errors.
  private static final double CLEARLY = 4;
  // A model of the right outcome is seldom much worse than the arm's own mean.
  private static final double MOST_ERROR_RATIO = 2;

  private GivenPredictions() {}

  /** A checked copy of both arms' predictions. Crossed quantiles are put in order. */
  static Map<String, Column> read(Input rows) {
    Map<String, Column> columns = new LinkedHashMap<>();
    for (Arm arm : Arm.values()) {
      String model = "model for " + Arms.describe(arm);
      String mean = Arms.column(arm, "mu");
      if (rows.has(mean)) {
        columns.put(mean, Column.of(checked(rows, mean, model)));
        continue;
      }
      double[] one = checked(rows, Arms.column(arm, "lo"), model);
      double[] other = checked(rows, Arms.column(arm, "hi"), model);
      int[] all = Rows.all(one.length);
      columns.put(
          Arms.column(arm, "lo"), Column.of(Rows.map(all, i -> Math.min(one[i], other[i]))));
      columns.put(
          Arms.column(arm, "hi"), Column.of(Rows.map(all, i -> Math.max(one[i], other[i]))));
    }
    return columns;
  }

  private static double[] checked(Input rows, String name, String model) {
    double[] values = rows.numbers(name).toArray();
    int bad = Check.FINITE.firstBad(values, values.length);
    if (bad >= 0) {
      throw Refusal.of(
          "The prediction of the " + model + " is ",
          values[bad],
          " for ",
          new Refusal.Row(bad),
          " of " + rows.title() + ", but it must be a finite number. Check that row's covariates",
          " for missing values and, if the row is out of bag, grow more trees.");
    }
    return values;
  }

  static boolean hasQuantiles(Map<String, Column> predictions, Arm arm) {
    return predictions.containsKey(Arms.column(arm, "lo"));
  }

  /** Throws, or returns warnings. None of the mistakes that are warned of costs coverage. */
  static List<String> check(CalibrationRows rows, Map<String, Column> predictions) {
    FrameChecks.require(rows);
    double[][] centres = {centre(predictions, Arm.CONTROL), centre(predictions, Arm.TREATED)};
    if (Arrays.equals(centres[0], centres[1])) {
      return List.of(
          "The models predict the same outcome with the treatment as without it, in every row."
              + " Coverage still holds, but intervals may be needlessly wide. Give a model for"
              + " each arm, or one that has the treatment among its covariates.");
    }
    IntToDoubleFunction own = row -> square(rows.y[row] - centres[rows.arms[row]][row]);
    IntToDoubleFunction other = row -> square(rows.y[row] - centres[1 - rows.arms[row]][row]);
    int[][] byArm = {Rows.withCode(rows.arms, 0), Rows.withCode(rows.arms, 1)};
    if (exceeds(byArm[0], own, other) && exceeds(byArm[1], own, other)) {
      return List.of(
          "Each arm's outcomes are predicted better by the other arm's model, so the two seem to be"
              + " swapped, and intervals are needlessly wide. Give the control model first, and"
              + " check which label is the treated one.");
    }
    List<String> warnings = new ArrayList<>();
    for (Arm arm : Arm.values()) {
      int[] inArm = byArm[arm.ordinal()];
      double mean = Sums.pool(Rows.take(rows.y, inArm), false);
      // A skewed outcome's mean is far from the middle of its quantiles.
      if (!hasQuantiles(predictions, arm)
          && exceeds(inArm, own, row -> MOST_ERROR_RATIO * square(rows.y[row] - mean))) {
        warnings.add(
            "The model for "
                + Arms.describe(arm)
                + " predicts much worse than that arm's mean does, so intervals are needlessly"
                + " wide. Check that it predicts this outcome on this scale, and not its"
                + " logarithm or an effect, and that it is given the covariates it was fitted on.");
      }
    }
    return warnings;
  }

  private static double[] centre(Map<String, Column> predictions, Arm arm) {
    if (!hasQuantiles(predictions, arm)) {
      return predictions.get(Arms.column(arm, "mu")).toArray();
    }
    Column lo = predictions.get(Arms.column(arm, "lo"));
    Column hi = predictions.get(Arms.column(arm, "hi"));
    return Rows.map(Rows.all(lo.size()), row -> (lo.number(row) + hi.number(row)) / 2);
  }

  /** Whether one loss is clearly above another, on average over these rows. */
  private static boolean exceeds(int[] rows, IntToDoubleFunction one, IntToDoubleFunction other) {
    double[] gaps = Rows.map(rows, row -> one.applyAsDouble(row) - other.applyAsDouble(row));
    return Sums.over(gaps.length, i -> gaps[i])
        > CLEARLY * Math.sqrt(Sums.over(gaps.length, i -> square(gaps[i])));
  }

  private static double square(double value) {
    return value * value;
  }
}
