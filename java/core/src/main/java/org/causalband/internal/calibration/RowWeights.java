package org.causalband.internal.calibration;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Clusters;

/** The weight that each row has in its arm's calibration, without hidden confounding. */
public final class RowWeights {
  private final CalibrationRows sample;
  private final double[] propensity;
  private final double[] mass;
  private final double[] odds;

  /** {@code shift} may be null. */
  public RowWeights(CalibrationRows sample, double[] propensity, double[] shift) {
    this.sample = sample;
    this.propensity = propensity;
    mass =
        sample.cluster != null
            ? Clusters.spread(sample.cluster, sample.group, shift)
            : shift != null ? shift : Rows.filled(sample.size, 1);
    odds =
        Rows.map(
            Rows.all(sample.size),
            row ->
                mass[row]
                    * Arms.odds(
                        Arm.values()[sample.arms[row]],
                        Arms.clip(sample.options, propensity[row])));
  }

  /** Those of a calibration. */
  public RowWeights(CalibrationRows sample) {
    this(sample, sample.propensity, sample.shift);
  }

  /** See {@code Fit.rowWeights}. */
  public Answer table() {
    int[] rows = Rows.all(sample.size);
    IntUnaryOperator stratum =
        row -> sample.arms[row] + (sample.group == null ? 0 : 2 * sample.group.codes()[row]);
    double[] totals = new double[2 * (sample.group == null ? 1 : sample.group.count())];
    IntStream.of(rows).forEach(row -> totals[stratum.applyAsInt(row)] += odds[row]);
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put(
        "arm",
        Column.of(
            IntStream.of(rows).map(row -> sample.arms[row]).toArray(),
            List.of("control", "treated")));
    columns.put("propensity", Column.of(propensity.clone()));
    columns.put("weight", Column.of(Rows.map(rows, row -> mass[row] + odds[row])));
    columns.put("weight_other", Column.of(odds));
    columns.put(
        "share_other",
        Column.of(Rows.map(rows, row -> odds[row] / totals[stratum.applyAsInt(row)])));
    return new Answer(
        columns,
        "These weights describe the rows and guarantee nothing; weight makes an arm stand for"
            + " everyone, weight_other for the other arm, and share_other is a row's part of its"
            + " arm's and group's weight_other.");
  }

  /** The number of equally weighted rows, or clusters, that an arm is worth for the other. */
  public double effectiveSize(Arm arm) {
    return Sums.effectiveSize(
        Clusters.totals(sample.cluster, odds, Rows.withCode(sample.arms, arm.ordinal())));
  }
}
