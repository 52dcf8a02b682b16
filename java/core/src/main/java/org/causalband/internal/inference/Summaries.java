package org.causalband.internal.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.data.Answer;

/** Describes each arm and group of a calibration. */
public final class Summaries {
  private static final int BINS = 40;

  private Summaries() {}

  public static Answer of(CalibrationSet calibration, Assumptions assumptions) {
    List<CalibrationStratum> strata = new ArrayList<>();
    for (int group = 0; group < calibration.groups(); group++) {
      for (Arm arm : Arm.values()) {
        strata.add(calibration.stratum(arm, group));
      }
    }
    CalibrationRows sample = calibration.sample;
    Map<String, Column> columns = new LinkedHashMap<>();
    if (sample.group != null) {
      columns.put("group", Column.of(strata.stream().map(c -> c.group).toArray(String[]::new)));
    }
    columns.put(
        "arm", Column.of(strata.stream().map(c -> Text.name(c.arm)).toArray(String[]::new)));
    columns.put("rows", Column.of(strata.stream().mapToInt(c -> c.rows.length).toArray()));
    if (sample.cluster != null) {
      columns.put("clusters", Column.of(strata.stream().mapToInt(c -> c.draws).toArray()));
    }
    columns.put(
        "effective_size",
        each(strata, c -> effectiveSize(c, row -> sample.mass(row) + sample.odds(c.arm, row))));
    columns.put(
        "effective_size_other",
        each(strata, c -> effectiveSize(c, row -> sample.odds(c.arm, row))));
    columns.put("propensity_min", each(strata, c -> propensities(c).min().orElse(Double.NaN)));
    columns.put("propensity_max", each(strata, c -> propensities(c).max().orElse(Double.NaN)));
    return new Answer(columns, Guarantees.summary(assumptions), calibration.warnings(), null);
  }

  public static Answer histogram(CalibrationRows sample) {
    int[] bins = Rows.all(2 * BINS);
    double[] counts = new double[2 * BINS];
    double[] totals = new double[2];
    for (int row = 0; row < sample.size; row++) {
      counts[BINS * sample.arms[row] + Math.min(BINS - 1, (int) (BINS * sample.propensity[row]))]++;
      totals[sample.arms[row]]++;
    }
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put(
        "arm",
        Column.of(
            Arrays.stream(bins).map(bin -> bin / BINS).toArray(), List.of("control", "treated")));
    columns.put("from", Column.of(Rows.map(bins, bin -> bin % BINS / (double) BINS)));
    columns.put("to", Column.of(Rows.map(bins, bin -> (bin % BINS + 1.0) / BINS)));
    columns.put(
        "share", Column.of(Rows.map(bins, bin -> counts[bin] / Math.max(1, totals[bin / BINS]))));
    return new Answer(columns, "This describes the calibration and guarantees nothing.");
  }

  private static Column each(
      List<CalibrationStratum> strata, ToDoubleFunction<CalibrationStratum> value) {
    return Column.of(strata.stream().mapToDouble(value).toArray());
  }

  private static DoubleStream propensities(CalibrationStratum stratum) {
    return Arrays.stream(stratum.rows).mapToDouble(row -> stratum.sample.propensity[row]);
  }

  /** Kish's effective number of independent draws. */
  private static double effectiveSize(CalibrationStratum stratum, IntToDoubleFunction weight) {
    double[] weights =
        stratum.sample.cluster == null
            ? Rows.map(stratum.rows, weight)
            : Arrays.stream(stratum.sample.cluster.split(stratum.rows))
                .mapToDouble(rows -> Sums.over(rows.length, i -> weight.applyAsDouble(rows[i])))
                .toArray();
    return Sums.effectiveSize(weights);
  }
}
