package org.causalband;

import org.causalband.internal.data.Answer;

/** How much hidden confounding would explain each effect away. */
public final class GammaValues extends Table {

  GammaValues(Answer answer) {
    super(answer);
  }

  /**
   * The largest gamma at which the interval still shows an effect beyond the margin, or 1 if it
   * never does.
   */
  public double gammaValue(int row) {
    return column("gamma_value").number(row);
  }

  /** Whether the interval shows such an effect when there is no hidden confounding. */
  public boolean significant(int row) {
    return column("significant").number(row) == 1;
  }
}
