package org.causalband.internal.data;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.causalband.Aggregate;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.Resampling;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.Text;

/** What changes when treatment is assigned to clusters (Wang, Li and Yu). */
public final class Clusters {
  private static final Set<String> SHARED =
      Set.of("treated", "propensity", "shift", "group", "cluster");

  private Clusters() {}

  public static void requireOneArm(Input input, Labels cluster, byte[] arms) {
    int[] first = new int[cluster.count()];
    Arrays.fill(first, -1);
    for (int row = 0; row < arms.length; row++) {
      int code = cluster.codes()[row];
      if (first[code] < 0) {
        first[code] = row;
      } else if (arms[first[code]] != arms[row]) {
        throw Refusal.of(
            "Cluster " + Text.quote(cluster.label(row)) + " has both treatments, in ",
            input.row("treated", first[code]),
            " and ",
            input.row("treated", row),
            ". 'cluster' must be what treatment was assigned to; correct it, or leave it out if",
            " people were treated one by one. A site within which they were randomized is a"
                + " covariate;",
            " if sites differ in their chance of treatment, give each row's as 'propensity'.");
      }
    }
  }

  /** Gives each cluster mass 1 in each group, spread over its rows there. */
  public static double[] spread(Labels cluster, Labels group, double[] shift) {
    double[] mass = new double[cluster.codes().length];
    for (int[] members : cluster.split(Rows.all(mass.length))) {
      Map<Integer, Integer> inGroup = new HashMap<>();
      for (int i = 0; group != null && i < members.length; i++) {
        inGroup.merge(group.codes()[members[i]], 1, Integer::sum);
      }
      for (int row : members) {
        int count = group == null ? members.length : inGroup.get(group.codes()[row]);
        mass[row] = (shift == null ? 1 : shift[row]) / count;
      }
    }
    return mass;
  }

  /** The rows of each cluster, with the clusters in order of first appearance. */
  public static int[][] members(Input input) {
    if (!input.has("cluster")) {
      throw Refusal.of(
          "Results for whole clusters need a 'cluster' column in " + input.title(),
          ". Add it, or set level to 'unit'.");
    }
    return input.labels("cluster").members();
  }

  public static int[] firstRows(int[][] members) {
    return Arrays.stream(members).mapToInt(rows -> rows[0]).toArray();
  }

  /** One row for each cluster. Errors in the result point at the member that caused them. */
  public static Input reduce(Input input, int[][] members, CalibrationOptions options) {
    requireShared(input, members, options.resampling());
    Map<String, Column> reduced = new LinkedHashMap<>();
    for (String name : input.frame().columns().keySet()) {
      if (name.equals("y")) {
        reduced.put(name, Column.of(outcomes(input, members, options)));
      } else if (FrameColumns.POOLED.matcher(name).matches()) {
        reduced.put(name, Column.of(pool(input.numbers(name), members, options.aggregate())));
      } else if (isShared(name, options.resampling())) {
        reduced.put(name, input.column(name).take(firstRows(members)));
      }
    }
    return input.derived(
        reduced,
        members.length,
        (name, cluster) -> {
          Column column = input.column(name);
          int[] rows = members[cluster];
          int blamed =
              Arrays.stream(rows)
                  .filter(row -> !Double.isFinite(column.number(row)))
                  .findFirst()
                  .orElse(rows[0]);
          return input.origin().applyAsInt(name, blamed);
        });
  }

  private static double[] outcomes(Input input, int[][] members, CalibrationOptions options) {
    Outcome.Bounded.ofRows(options).require(input);
    Outcome outcome = Outcome.of(options);
    double[] pooled = pool(input.numbers("y"), members, options.aggregate());
    // Rounding can put the mean of outcomes at an end of their range just outside it.
    Arrays.setAll(pooled, c -> Double.isFinite(pooled[c]) ? outcome.raise(pooled[c]) : pooled[c]);
    return pooled;
  }

  private static boolean isShared(String name, Resampling resampling) {
    return SHARED.contains(name) || (name.equals("fold") && resampling.hasFolds());
  }

  /** Checks the columns that a whole cluster has one value of. */
  public static void requireShared(Input input, int[][] members, Resampling resampling) {
    for (String name : input.frame().columns().keySet()) {
      if (isShared(name, resampling)) {
        requireConstant(input, name, members, "results for whole clusters need one value in each");
      }
    }
  }

  public static double[] pool(Column column, int[][] members, Aggregate aggregate) {
    double[] pooled = new double[members.length];
    Arrays.setAll(
        pooled, c -> Sums.pool(Rows.map(members[c], column::number), aggregate == Aggregate.TOTAL));
    return pooled;
  }

  public static void requireConstant(Input input, String name, int[][] members, String reason) {
    Column column = input.column(name);
    for (int[] rows : members) {
      for (int row : rows) {
        if (column.number(row) != column.number(rows[0])
            && !Objects.equals(column.label(row), column.label(rows[0]))) {
          throw Refusal.of(
              "Column '" + name + "' of " + input.title() + " varies within cluster ",
              Text.quote(input.column("cluster").label(row)) + " (",
              input.row(name, rows[0]),
              " and ",
              input.row(name, row),
              "), but " + reason + ". Give all of a cluster's rows the same value.");
        }
      }
    }
  }

  /**
   * The sum of some rows' values in each cluster; the values themselves if {@code cluster} is null.
   */
  public static double[] totals(Labels cluster, double[] values, int[] rows) {
    return cluster == null
        ? Rows.take(values, rows)
        : Arrays.stream(cluster.split(rows))
            .mapToDouble(some -> Sums.over(some.length, i -> values[some[i]]))
            .toArray();
  }
}
