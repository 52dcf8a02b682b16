package org.causalband;

import org.causalband.internal.data.Answer;

/** The units that are found to have an effect, with false discoveries controlled. */
public final class Selection extends Table {

  Selection(Answer answer) {
    super(answer);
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
