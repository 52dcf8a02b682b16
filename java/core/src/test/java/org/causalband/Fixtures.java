package org.causalband;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.causalband.internal.Rows;

/** Frames and helpers that the tests share. */
final class Fixtures {
  static final Query QUERY = Query.withDefaults();
  static final double INF = Double.POSITIVE_INFINITY;

  private Fixtures() {}

  static double[] each(int n, IntToDoubleFunction value) {
    return IntStream.range(0, n).mapToDouble(value).toArray();
  }

  /** Rows of one arm with predictions of 0, so that an outcome is its own upper score. */
  static PredictionFrame.Builder arm(int treated, double propensity, double... y) {
    double[] zero = new double[y.length];
    return PredictionFrame.builder()
        .y(y)
        .treated(Rows.filled(y.length, treated))
        .propensity(propensity)
        .mean(Arm.CONTROL, zero)
        .mean(Arm.TREATED, zero);
  }

  /** Both arms, with quantile predictions, uneven propensities and effects of both signs. */
  static PredictionFrame study(int n, long seed, boolean tied) {
    Random random = new Random(seed);
    double[] e = each(n, i -> 0.15 + 0.7 * random.nextDouble());
    double[] t = each(n, i -> i < 2 ? i : random.nextDouble() < e[i] ? 1 : 0);
    double[] centre = each(n, i -> tied ? random.nextInt(3) : random.nextGaussian());
    double[] lift = each(n, i -> tied ? 4 * (random.nextInt(3) - 1) : 4 * random.nextGaussian());
    double[] noise = each(n, i -> tied ? random.nextInt(5) - 2 : random.nextGaussian());
    return PredictionFrame.builder()
        .y(each(n, i -> centre[i] + t[i] * lift[i] + noise[i]))
        .treated(t)
        .propensity(e)
        .quantiles(Arm.CONTROL, each(n, i -> centre[i] - 1), each(n, i -> centre[i] + 1))
        .quantiles(
            Arm.TREATED,
            each(n, i -> centre[i] + lift[i] - 1),
            each(n, i -> centre[i] + lift[i] + 1))
        .build();
  }

  /** The frame with one column replaced, or removed if it is null. */
  static PredictionFrame with(PredictionFrame frame, String name, Column column) {
    Map<String, Column> columns = new LinkedHashMap<>(frame.columns());
    columns.compute(name, (key, old) -> column);
    return new PredictionFrame(columns, frame.size());
  }

  static PredictionFrame with(PredictionFrame frame, String name, int row, double value) {
    double[] values = values(frame, name);
    values[row] = value;
    return with(frame, name, Column.of(values));
  }

  /** The frame with every third row's outcome and treatment missing. */
  static PredictionFrame mixed(PredictionFrame frame) {
    for (String name : List.of("y", "treated")) {
      double[] values = values(frame, name);
      frame =
          with(
              frame,
              name,
              Column.of(each(values.length, i -> i % 3 == 0 ? Double.NaN : values[i])));
    }
    return frame;
  }

  static PredictionFrame unobserved(PredictionFrame frame) {
    return with(with(frame, "y", null), "treated", null);
  }

  static PredictionFrame take(PredictionFrame frame, int... rows) {
    Map<String, Column> columns = new LinkedHashMap<>();
    frame.columns().forEach((name, column) -> columns.put(name, column.take(rows)));
    return new PredictionFrame(columns, rows.length);
  }

  static double[] values(PredictionFrame frame, String name) {
    return frame.columns().get(name).toArray();
  }

  static double[] values(Table table, String name) {
    return table.column(name).toArray();
  }

  /** The named columns' numbers, for comparing two results bit for bit. */
  static double[][] numbers(Table table, String... names) {
    return Arrays.stream(names).map(name -> values(table, name)).toArray(double[][]::new);
  }

  static double[][] ends(Table table) {
    return numbers(table, "lower", "upper", "status");
  }

  static boolean covers(Intervals intervals, int row, double value) {
    return intervals.lower(row) <= value && value <= intervals.upper(row);
  }

  static double coverage(Intervals intervals, double[] truth) {
    return mean(truth.length, row -> covers(intervals, row, truth[row]) ? 1 : 0);
  }

  static double mean(int n, IntToDoubleFunction value) {
    return Arrays.stream(each(n, value)).average().orElseThrow();
  }

  static <T> T onThreads(int threads, Supplier<T> work) {
    System.setProperty("causalband.threads", String.valueOf(threads));
    try {
      return work.get();
    } finally {
      System.clearProperty("causalband.threads");
    }
  }

  /** A table of other implementations' results, which is kept outside the project. */
  static PredictionFrame reference(String name) throws IOException {
    Path folder = Path.of(System.getProperty("project.root"), "..", "shared", "reference");
    assumeTrue(Files.isDirectory(folder), "The reference results are not beside the checkout");
    List<String[]> lines =
        Files.readAllLines(folder.resolve(name)).stream().map(line -> line.split(",", -1)).toList();
    PredictionFrame.Builder frame = PredictionFrame.builder();
    for (int place = 0; place < lines.get(0).length; place++) {
      int column = place;
      List<String> cells = lines.stream().skip(1).map(line -> line[column]).toList();
      frame.column(
          lines.get(0)[column],
          cells.get(0).matches("[a-z]+")
              ? Column.of(cells.toArray(String[]::new))
              : Column.of(
                  cells.stream()
                      .mapToDouble(cell -> Double.parseDouble(cell.replace("Inf", "Infinity")))
                      .toArray()));
    }
    return frame.build();
  }

  static double boundedShare(Intervals intervals) {
    return mean(intervals.size(), row -> intervals.status(row) == Status.OK ? 1 : 0);
  }
}
