package org.causalband.internal.data;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.Level;
import org.causalband.internal.Capacity;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * Whom a result's rows are about.
 *
 * @param rows for each unit, its first row in the input; null for one row each
 * @param name the name of the input's column that is carried into results, or null
 * @param labels that column, with one row for each unit
 */
public record ResultIndex(int size, int[] rows, String name, Column labels) {
  public static ResultIndex of(Input units, Level level) {
    if (level == Level.CLUSTER) {
      int[] rows = Clusters.firstRows(Clusters.members(units));
      return new ResultIndex(rows.length, rows, "cluster", units.column("cluster").take(rows));
    }
    return units.has("id")
        ? new ResultIndex(units.size(), null, "id", units.column("id").copy())
        : new ResultIndex(units.size(), null, null, null);
  }

  /** The number of rows in a result with this many settings, if memory can hold it. */
  public int resultRows(long settings, int bytesPerRow) {
    long total = size * settings;
    String what = Text.count(size, "unit") + " times " + Text.count(settings, "setting");
    Capacity.require(
        total,
        total * (bytesPerRow + (settings > 1 ? 20 : 0)),
        "The result (" + what + ")",
        "Ask for fewer units, alphas or gammas at a time; sensitivity_curve summarises many"
            + " settings without keeping their intervals.");
    return (int) total;
  }

  /** For each row of a result with this many settings, its unit's row in the input. */
  int[] inputRows(int settings) {
    int[] units = units(settings);
    return rows == null ? units : Rows.take(rows, units);
  }

  private int[] units(int settings) {
    int[] units = new int[size * settings];
    Arrays.setAll(units, row -> row % size);
    return units;
  }

  /** The columns that say whom and which setting each row is for. */
  public Map<String, Column> keys(List<Double> alphas, List<Double> gammas) {
    return keys(List.of(), alphas, gammas);
  }

  /** The same, with the settings repeated for each of some correlations. */
  public Map<String, Column> keys(
      List<Double> correlations, List<Double> alphas, List<Double> gammas) {
    int perAlpha = gammas == null ? 1 : gammas.size();
    int pairs = (alphas == null ? 1 : alphas.size()) * perAlpha;
    int settings = pairs * Math.max(1, correlations.size());
    Map<String, Column> columns = new LinkedHashMap<>();
    if (name != null) {
      columns.put(name, settings == 1 ? labels : labels.take(units(settings)));
    }
    if (settings > 1 && !correlations.isEmpty()) {
      columns.put("correlation", repeat(correlations, size * pairs, size * settings));
    }
    if (settings > 1 && alphas != null) {
      columns.put("alpha", repeat(alphas, size * perAlpha, size * settings));
    }
    if (settings > 1 && gammas != null) {
      columns.put("gamma", repeat(gammas, size, size * settings));
    }
    return columns;
  }

  private static Column repeat(List<Double> values, int each, int total) {
    double[] repeated = new double[total];
    for (int from = 0; from < total; from += each) {
      Arrays.fill(repeated, from, from + each, values.get(from / each % values.size()));
    }
    return Column.of(repeated);
  }
}
