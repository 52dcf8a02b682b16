package org.causalband.internal;

/** A range that a value must lie in, with the words for when it does not. */
public enum Check {
  FINITE(-Double.MAX_VALUE, Double.MAX_VALUE, "a finite number"),
  NUMBER(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, "a number"),
  PROBABILITY(0, 1, "a probability between 0 and 1 (not a percentage or a logit)"),
  LEVEL(Double.MIN_VALUE, Math.nextDown(1.0), "strictly between 0 and 1 (0.1 for 10%)"),
  POSITIVE(Double.MIN_VALUE, Double.MAX_VALUE, "finite and above 0"),
  WEIGHT(0, Double.MAX_VALUE, "finite and at least 0"),
  UNIT_WEIGHT(0, Double.POSITIVE_INFINITY, "at least 0"),
  CORRELATION(-1, 1, "from -1 to 1"),
  GAMMA(1, 1e15, "at least 1 (no hidden confounding) and at most 1e15");

  private final double least;
  private final double most;
  public final String rule;

  Check(double least, double most, String rule) {
    this.least = least;
    this.most = most;
    this.rule = rule;
  }

  public boolean accepts(double value) {
    return value >= least && value <= most;
  }

  /** The position of the first bad value in a block, or -1. Overwrites {@code spare}. */
  public int firstBad(double[] values, int size, double[] spare) {
    if (this == FINITE) {
      for (int i = 0; i < size; i++) {
        spare[i] = Math.abs(0 * values[i]);
      }
    } else {
      double low = least;
      double high = most;
      for (int i = 0; i < size; i++) {
        spare[i] = Faults.ifNegative(values[i] - low) + Faults.ifNegative(high - values[i]);
      }
    }
    return Faults.any(spare, 0, size) ? firstBad(values, size) : -1;
  }

  /** The same for any size, row by row. */
  public int firstBad(double[] values, int size) {
    for (int i = 0; i < size; i++) {
      if (!accepts(values[i])) {
        return i;
      }
    }
    return -1;
  }

  public double argument(String name, double value) {
    if (!accepts(value)) {
      throw Refusal.of(name, " must be ", rule, ", but is ", value, ".");
    }
    return value;
  }

  public double[] arguments(String name, double[] values) {
    if (values.length == 0) {
      throw Refusal.of(name, " is empty. Give at least one value, ", rule, ".");
    }
    double[] copy = values.clone();
    for (double value : copy) {
      argument(name, value);
    }
    return copy;
  }

  public static int atLeast(String name, int value, int least) {
    if (value < least) {
      throw Refusal.of(name, " must be at least ", least, ", but is ", value, ".");
    }
    return value;
  }
}
