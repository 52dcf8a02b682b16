package org.causalband.internal.calibration;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.data.Answer;

/** How far apart the arms are in each covariate, before and after weighting. */
public final class Balance {
  /** The usual limit on a standardized difference that does not matter. */
  public static final double NEGLIGIBLE = 0.1;

  private final Assignment draws;
  private final double[] mass;
  private final double[] weights;

  /** {@code shift} holds survey weights by row, or is null. */
  public Balance(Assignment draws, double[] shift) {
    this.draws = draws;
    mass = shift == null ? Rows.filled(draws.size(), 1) : draws.means(row -> shift[row]);
    weights =
        Rows.map(
            Rows.all(mass.length),
            i -> mass[i] / (draws.treated[i] == 1 ? draws.propensity[i] : 1 - draws.propensity[i]));
  }

  /** Each column by draw and, for one with missing values, whether it is missing. */
  static Map<String, double[]> columns(Assignment draws, Map<String, Column> covariates) {
    Map<String, double[]> columns = new LinkedHashMap<>();
    covariates.forEach(
        (name, column) -> {
          columns.put(name, draws.means(column));
          double[] missing = draws.means(row -> column.isMissing(row) ? 1 : 0);
          if (Arrays.stream(missing).anyMatch(share -> share > 0)) {
            columns.put(name + " (missing)", missing);
          }
        });
    return columns;
  }

  /** See {@code Fit.balance}. */
  public Answer table(Map<String, Column> covariates, List<String> warnings) {
    Map<String, double[]> values = columns(draws, covariates);
    Map<String, Column> table = new LinkedHashMap<>();
    table.put("covariate", Column.of(values.keySet().toArray(String[]::new)));
    table.put(
        "before",
        Column.of(
            values.values().stream().mapToDouble(column -> difference(column, mass)).toArray()));
    table.put("after", Column.of(values.values().stream().mapToDouble(this::after).toArray()));
    return new Answer(
        table,
        "These are differences between the treated and controls, in standard deviations, before and"
            + " after weighting by the propensity; they say nothing of covariates that were not"
            + " measured.",
        warnings,
        null);
  }

  double after(double[] values) {
    return difference(values, weights);
  }

  /** Both differences are divided by the arms' pooled standard deviation before weighting. */
  private double difference(double[] values, double[] by) {
    double variance = 0;
    for (int arm = 0; arm < 2; arm++) {
      double centre = mean(values, mass, arm, value -> value);
      variance += mean(values, mass, arm, value -> (value - centre) * (value - centre)) / 2;
    }
    double gap = mean(values, by, 1, value -> value) - mean(values, by, 0, value -> value);
    // A constant's means differ by rounding alone.
    return Math.abs(gap) <= Ties.TOLERANCE * Math.abs(mean(values, by, 1, value -> value))
        ? 0
        : gap / Math.sqrt(variance);
  }

  private double mean(double[] values, double[] by, int arm, DoubleUnaryOperator of) {
    Sums sum = new Sums();
    Sums weight = new Sums();
    for (int i = 0; i < values.length; i++) {
      if (draws.treated[i] == arm && !Double.isNaN(values[i])) {
        sum.add(by[i] * of.applyAsDouble(values[i]));
        weight.add(by[i]);
      }
    }
    return sum.value() / weight.value();
  }
}
