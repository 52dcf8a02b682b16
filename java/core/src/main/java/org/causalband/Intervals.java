package org.causalband;

import org.causalband.internal.data.Answer;

/** One interval for each row. */
public final class Intervals extends Table {

  Intervals(Answer answer) {
    super(answer);
  }

  /** The lower end, which may be -Inf. */
  public double lower(int row) {
    return column("lower").number(row);
  }

  /** The upper end, which may be +Inf. */
  public double upper(int row) {
    return column("upper").number(row);
  }

  /** Whether the interval is ordinary, unbounded or empty. */
  public Status status(int row) {
    return Status.values()[(int) column("status").number(row)];
  }

  /** The point prediction, if {@link Query#withEstimate} asked. */
  public double estimate(int row) {
    return column("estimate").number(row);
  }

  /** The smallest alpha at which the interval is bounded, if {@link Query#withMinAlpha} asked. */
  public double minAlpha(int row) {
    return column("min_alpha").number(row);
  }
}
