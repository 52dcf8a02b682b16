package org.causalband.internal.calibration;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.Column;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Clusters;

/**
 * Who was treated and with what propensity, for each draw that treatment was assigned to: a cluster
 * if there are any, else a row.
 */
public final class Assignment {
  final double[] treated;
  final double[] propensity;
  private final int[] rows;
  // Null if draws are rows.
  private final int[][] members;

  /**
   * The draws that some of a sample's rows make up.
   *
   * @param propensity by the sample's row
   * @param rows null for all
   * @param most how many draws to keep, evenly spread
   */
  public Assignment(CalibrationRows sample, double[] propensity, int[] rows, int most) {
    if (sample.cluster == null) {
      int[] spread = Draws.spread(rows == null ? sample.size : rows.length, most);
      members = null;
      this.rows = rows == null ? spread : Rows.take(rows, spread);
    } else {
      int[][] all =
          Stream.of(sample.cluster.split(rows == null ? Rows.all(sample.size) : rows))
              .filter(some -> some.length > 0)
              .toArray(int[][]::new);
      members =
          IntStream.of(Draws.spread(all.length, most))
              .mapToObj(draw -> all[draw])
              .toArray(int[][]::new);
      this.rows = Clusters.firstRows(members);
    }
    treated = Rows.map(this.rows, row -> sample.arms[row]);
    this.propensity = means(Column.of(propensity));
  }

  int size() {
    return rows.length;
  }

  /** Each draw's mean of a column; NaN where it has no finite value. */
  double[] means(Column column) {
    if (members != null) {
      return means(column::number);
    }
    double[] values = new double[rows.length];
    for (int i = 0; i < values.length; i++) {
      double value = column.number(rows[i]);
      values[i] = Double.isFinite(value) ? value : Double.NaN;
    }
    return values;
  }

  /** Each draw's mean of the finite values of its rows; NaN if it has none. */
  double[] means(IntToDoubleFunction value) {
    if (members == null) {
      return Rows.map(rows, value);
    }
    return Stream.of(members)
        .mapToDouble(
            some ->
                IntStream.of(some)
                    .mapToDouble(value)
                    .filter(Double::isFinite)
                    .average()
                    .orElse(Double.NaN))
        .toArray();
  }

  double treatedShare() {
    return mean(treated);
  }

  static double mean(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum / values.length;
  }

  /**
   * How many standard errors the sum of (treated - propensity) times these values is from zero,
   * which is its mean if the propensity is right. Missing values count for nothing.
   *
   * @param centred whether a wrong average propensity is to be left to another test
   */
  double score(double[] values, boolean centred) {
    double weight = 0;
    double sum = 0;
    for (int i = 0; centred && i < values.length; i++) {
      double variance = Double.isNaN(values[i]) ? 0 : propensity[i] * (1 - propensity[i]);
      weight += variance;
      sum += variance > 0 ? variance * values[i] : 0;
    }
    double centre = weight > 0 ? sum / weight : 0;
    double total = 0;
    double expected = 0;
    double observed = 0;
    for (int i = 0; i < values.length; i++) {
      double value = Double.isNaN(values[i]) ? 0 : values[i] - centre;
      double term = (treated[i] - propensity[i]) * value;
      total += term;
      expected += propensity[i] * (1 - propensity[i]) * value * value;
      observed += term * term;
    }
    // The larger variance, since a few surprising rows make the sum far from normal.
    return total == 0 ? 0 : total / Math.sqrt(Math.max(expected, observed));
  }
}
