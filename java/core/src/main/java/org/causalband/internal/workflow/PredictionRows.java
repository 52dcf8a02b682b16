package org.causalband.internal.workflow;

import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.Level;
import org.causalband.Resampling;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;
import org.causalband.internal.data.ResultIndex;

/** Rows that a workflow's models predict: the study's own, or the units of a call. */
public final class PredictionRows {
  private static final int MOST_REMEMBERED = 1 << 23;

  public final Input input;
  final boolean isNew;
  final ResultIndex index;
  public final Labels cluster;

  // For each row, its row in a result; null for the same.
  private final int[] places;
  private final Map<Request, double[][]> remembered = new HashMap<>();
  private long values;

  private record Request(String model, IntBuffer rows) {}

  PredictionRows(Input input, boolean isNew, CalibrationOptions options) {
    this.input = input;
    this.isNew = isNew;
    index = ResultIndex.of(input, options.level());
    cluster = input.labels("cluster");
    if (options.level() == Level.CLUSTER) {
      int[][] members = cluster.members();
      Clusters.requireShared(input, members, Resampling.SPLIT);
      places = new int[input.size()];
      for (int place = 0; place < members.length; place++) {
        for (int row : members[place]) {
          places[row] = place;
        }
      }
    } else {
      places = null;
    }
  }

  int place(int row) {
    return places == null ? row : places[row];
  }

  /** The result rows of these rows, in order of first appearance. */
  public int[] places(int[] rows) {
    return places == null ? rows : IntStream.of(rows).map(this::place).distinct().toArray();
  }

  /** One of these rows for each result row, in order of first appearance. */
  public int[] representatives(int[] rows) {
    return places == null ? rows : Rows.take(index.rows(), places(rows));
  }

  /** Numbers the clusters of these rows from 0, in order of first appearance. */
  int[] pools(int[] rows) {
    if (cluster == null) {
      throw Refusal.of(
          "This fit has a model of whole clusters, so " + input.title() + " need a 'cluster' too.",
          " Give it, with all of each cluster's members.");
    }
    Map<Integer, Integer> numbers = new HashMap<>();
    return IntStream.of(rows)
        .map(row -> numbers.computeIfAbsent(cluster.codes()[row], unused -> numbers.size()))
        .toArray();
  }

  /** Some rows of some columns, of those that are present. */
  public Map<String, Column> take(int[] rows, String... names) {
    Map<String, Column> columns = new LinkedHashMap<>();
    for (String name : names) {
      if (input.has(name)) {
        columns.put(name, input.column(name).take(rows));
      }
    }
    return columns;
  }

  /** A frame about some rows, whose errors point at those rows. */
  Input frame(int[] rows, Map<String, Column> columns) {
    return input.derived(columns, rows.length, (name, i) -> rows[i]);
  }

  /** Predictions are kept, within a budget, so that further questions do not wait for models. */
  double[][] remember(String model, int[] rows, Supplier<double[][]> predict) {
    Request request = new Request(model, IntBuffer.wrap(rows));
    double[][] predicted;
    synchronized (remembered) {
      predicted = remembered.get(request);
    }
    if (predicted == null) {
      predicted = predict.get();
      synchronized (remembered) {
        long size = (long) predicted.length * rows.length;
        if (values + size <= MOST_REMEMBERED) {
          values += size;
          remembered.put(request, predicted);
        }
      }
    }
    return predicted;
  }
}
