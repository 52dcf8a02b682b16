package org.causalband.internal.data;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.causalband.Column;
import org.causalband.internal.Refusal;

/**
 * A result as the internal layers return it. Entry points wrap it in a table.
 *
 * @param index whom the rows are about; null if they are not about units
 */
public record Answer(
    Map<String, Column> columns, String guarantee, List<String> warnings, ResultIndex index) {
  public Answer {
    columns = Collections.unmodifiableMap(new LinkedHashMap<>(columns));
    warnings = List.copyOf(warnings);
  }

  public Answer(Map<String, Column> columns, String guarantee) {
    this(columns, guarantee, List.of(), null);
  }

  public int size() {
    return columns.values().iterator().next().size();
  }

  public Column column(String name) {
    if (!columns.containsKey(name)) {
      throw Refusal.of("There is no column '", name, "'; there are ", columns.keySet(), ".");
    }
    return columns.get(name);
  }

  public double number(String name, int row) {
    return column(name).number(row);
  }

  /** For each row, the input's row (a cluster's first); empty if they simply correspond. */
  public Optional<int[]> inputRows() {
    return index == null || (index.rows() == null && size() == index.size())
        ? Optional.empty()
        : Optional.of(index.inputRows(size() / Math.max(1, index.size())));
  }
}
