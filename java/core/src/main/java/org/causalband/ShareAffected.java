package org.causalband;

import org.causalband.internal.data.Answer;

/** Bounds on the share whose effect is beyond a margin, in a row for each gamma and group. */
public final class ShareAffected extends Table {

  ShareAffected(Answer answer) {
    super(answer);
  }

  /** The lower confidence bound at the row's gamma. */
  public double atLeast(int row) {
    return column("at_least").number(row);
  }

  /** The upper confidence bound at the row's gamma. */
  public double atMost(int row) {
    return column("at_most").number(row);
  }

  /** The largest gamma at which the lower bound is above zero, or 1 if it never is. */
  public double gammaValue(int row) {
    return column("gamma_value").number(row);
  }
}
