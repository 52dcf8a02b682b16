package org.causalband;

import org.causalband.internal.data.Answer;

/** One p-value for each row. */
public final class PValues extends Table {

  PValues(Answer answer) {
    super(answer);
  }

  /** The smallest alpha at which the interval shows an effect beyond the margin. */
  public double pValue(int row) {
    return column("p_value").number(row);
  }
}
