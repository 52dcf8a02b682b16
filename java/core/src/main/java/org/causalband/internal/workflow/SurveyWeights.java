package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Check;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;

/**
 * A study's survey weights. They are the density ratio of the population to the sample, so they
 * serve as a {@code shift} that applies to the study's own rows too.
 */
public final class SurveyWeights {
  private static final String COLUMN = "weights";
  // In standard errors. A fitted propensity's own error makes the statistic wider than a normal's.
  private static final double MOST_IMBALANCE = 4;

  private final double largest;

  private SurveyWeights(double largest) {
    this.largest = largest;
  }

  /** Null if the study has none. */
  static SurveyWeights of(Input study, int targetRows) {
    if (!study.has(COLUMN)) {
      return null;
    }
    if (study.has("shift") || targetRows > 0) {
      throw new InputException(
          "Both 'weights' and '"
              + (targetRows > 0 ? "target" : "shift")
              + "' describe the population that the guarantee is for. Give one of them.");
    }
    double largest = Arrays.stream(study.values(COLUMN, Check.WEIGHT)).max().orElse(1);
    if (largest == 0) {
      throw new InputException(
          "Every row's weight is 0, so the study stands for nobody. Check the column 'weights'.");
    }
    return new SurveyWeights(largest);
  }

  /**
   * Replaces the rows' weights by a shift. A threshold grows with the unit's own weight, so the
   * largest is a safe stand-in for units that were not sampled and have none.
   */
  Assumptions.Survey putAsShift(Map<String, Column> columns, Input rows) {
    if (!rows.has(COLUMN)) {
      columns.put("shift", Column.of(Rows.filled(rows.size(), largest)));
      return Assumptions.Survey.LARGEST;
    }
    columns.put("shift", Column.of(rows.values(COLUMN, Check.WEIGHT)));
    columns.remove(COLUMN);
    if (rows.has("cluster")) {
      Clusters.requireConstant(
          rows,
          COLUMN,
          Clusters.members(rows),
          "clusters are what is drawn, so each has one weight");
    }
    return Assumptions.Survey.OWN;
  }

  /** A warning if the propensity does not give the treated share of the weighted held-out rows. */
  static List<String> warnings(CalibrationRows held) {
    double[] excess = new double[held.cluster == null ? held.size : held.cluster.count()];
    for (int row = 0; row < held.size; row++) {
      excess[held.cluster == null ? row : held.cluster.codes()[row]] +=
          held.mass(row) * (held.arms[row] - held.propensity[row]);
    }
    double error = Math.sqrt(Arrays.stream(excess).map(value -> value * value).sum());
    return Math.abs(Arrays.stream(excess).sum()) > MOST_IMBALANCE * error
        ? List.of(
            "The survey weights are related to treatment in a way that the propensity misses, so"
                + " coverage may fall short. Add what the weights were made from to the covariates,"
                + " or give a 'propensity' that was fitted with the weights.")
        : List.of();
  }
}
