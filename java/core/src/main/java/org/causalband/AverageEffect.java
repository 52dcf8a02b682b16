package org.causalband;

import org.causalband.internal.data.Answer;

/** The average effect, in a row for each gamma and group. */
public final class AverageEffect extends Table {

  AverageEffect(Answer answer) {
    super(answer);
  }

  /**
   * The doubly robust estimate, which assumes no hidden confounding. It is NaN if the group is too
   * small.
   */
  public double estimate(int row) {
    return column("estimate").number(row);
  }

  /** The lower end of the confidence interval at the row's gamma. */
  public double lower(int row) {
    return column("lower").number(row);
  }

  /** The upper end of the confidence interval at the row's gamma. */
  public double upper(int row) {
    return column("upper").number(row);
  }

  /** The largest gamma at which the interval leaves out zero, or 1 if it never does. */
  public double gammaValue(int row) {
    return column("gamma_value").number(row);
  }
}
