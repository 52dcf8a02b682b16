package org.causalband;

import java.util.List;
import java.util.Map;

/** The units that are found to have an effect, with false discoveries controlled. */
public final class Selection extends Table {
  Selection(
      Map<String, Column> columns, String guarantee, List<String> warnings, ResultIndex index) {
    super(columns, guarantee, warnings, index);
  }

  /** The p-value that the selection used: that of {@link Method#SHARP} at its gamma. */
  public double pValue(int row) {
    return column("p_value").number(row);
  }

  /** Whether the unit is selected. */
  public boolean selected(int row) {
    return column("selected").number(row) == 1;
  }
}
