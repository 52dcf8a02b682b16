package org.causalband.internal.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Check;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;
import org.causalband.internal.kernel.WeightedThreshold;

/** Measures intervals against the values that they were meant to contain. */
public final class Coverage {
  private static final List<String> MEASURES =
      List.of("coverage", "standard_error", "mean_width", "median_width", "unbounded", "shrinkage");

  private final double[] lower;
  private final double[] upper;
  private final double[] truth;
  private final Labels cluster;
  private final double alpha;

  private Coverage(Input input, double alpha) {
    lower = input.values("lower", Check.NUMBER);
    upper = input.values("upper", Check.NUMBER);
    truth = input.values("truth", Check.FINITE);
    cluster = input.labels("cluster");
    this.alpha = Check.LEVEL.argument("alpha", alpha);
  }

  /** See {@code Evaluation.evaluate}; {@code by} and {@code cluster} may be null. */
  public static Answer evaluate(
      Column lower, Column upper, Column truth, Column by, Column cluster, double alpha) {
    Map<String, Column> given = new LinkedHashMap<>();
    given.put("lower", lower);
    given.put("upper", upper);
    given.put("truth", truth);
    given.put("by", by);
    given.put("cluster", cluster);
    given.values().removeIf(column -> column == null);
    Input input = Input.of(given, lower.size(), "the arguments");
    if (input.size() == 0) {
      throw new InputException("There are no intervals to evaluate. Give at least one.");
    }
    List<String> names = new ArrayList<>(List.of("all"));
    List<int[]> strata = new ArrayList<>(List.of(Rows.all(input.size())));
    if (by != null) {
      Labels labels = input.labels("by");
      names.addAll(labels.levels());
      strata.addAll(Arrays.asList(labels.split(strata.get(0))));
    }
    List<double[]> measured = strata.stream().map(new Coverage(input, alpha)::measure).toList();
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("stratum", Column.of(names.toArray(String[]::new)));
    columns.put("units", Column.of(strata.stream().mapToInt(rows -> rows.length).toArray()));
    for (String measure : MEASURES) {
      columns.put(
          measure,
          Column.of(
              measured.stream()
                  .mapToDouble(values -> values[MEASURES.indexOf(measure)])
                  .toArray()));
    }
    return new Answer(
        columns,
        "These measure one calibration on these units, and guarantee nothing about others.");
  }

  private double[] measure(int[] rows) {
    int[][] draws =
        cluster == null
            ? Arrays.stream(rows).mapToObj(row -> new int[] {row}).toArray(int[][]::new)
            : Arrays.stream(cluster.split(rows))
                .filter(members -> members.length > 0)
                .toArray(int[][]::new);
    double[] covered =
        Arrays.stream(draws)
            .mapToDouble(members -> mean(Rows.map(members, this::covers)))
            .toArray();
    double coverage = mean(covered);
    double variance =
        Sums.over(covered.length, i -> (covered[i] - coverage) * (covered[i] - coverage))
            / (covered.length - 1);
    double[] widths = Rows.map(rows, row -> Math.max(0, upper[row] - lower[row]));
    Arrays.sort(widths);
    double unbounded =
        mean(Arrays.stream(widths).map(width -> Double.isFinite(width) ? 0 : 1).toArray());
    return new double[] {
      coverage,
      Math.sqrt(variance / covered.length),
      unbounded > 0 ? Double.POSITIVE_INFINITY : mean(widths),
      Sums.quantile(widths, 0.5),
      unbounded,
      shrinkage(draws)
    };
  }

  private double covers(int row) {
    return lower[row] <= truth[row] && truth[row] <= upper[row] ? 1 : 0;
  }

  private double shrinkage(int[][] draws) {
    int[] rows = Arrays.stream(draws).flatMapToInt(Arrays::stream).toArray();
    if (Arrays.stream(rows)
        .anyMatch(row -> Double.isFinite(lower[row]) != Double.isFinite(upper[row]))) {
      return Double.NaN;
    }
    double[] weights =
        Arrays.stream(draws)
            .flatMapToDouble(
                members -> Arrays.stream(Rows.filled(members.length, 1.0 / members.length)))
            .toArray();
    return 1
        - WeightedThreshold.of(
            Column.of(Rows.map(rows, this::needed)),
            Column.of(weights),
            Column.of(0.0),
            alpha,
            null)[0];
  }

  /** The share of its width that an interval needs to keep. */
  private double needed(int row) {
    double half = (upper[row] - lower[row]) / 2;
    if (half > 0 && Double.isFinite(half)) {
      return Math.abs(truth[row] - lower[row] - half) / half;
    }
    return covers(row) == 1 ? 0 : Double.POSITIVE_INFINITY;
  }

  private static double mean(double[] values) {
    return Sums.over(values.length, i -> values[i]) / values.length;
  }
}
