package org.causalband;

import java.util.List;
import java.util.Map;

/** One p-value for each row. */
public final class PValues extends Table {
  PValues(Map<String, Column> columns, String guarantee, List<String> warnings, ResultIndex index) {
    super(columns, guarantee, warnings, index);
  }

  /** The smallest alpha at which the effect is found. */
  public double pValue(int row) {
    return column("p_value").number(row);
  }
}
