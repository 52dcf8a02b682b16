package org.causalband;

/** Which ends of an interval are wanted. */
public enum Side {
  /** Both ends. */
  BOTH,
  /** The lower end; the upper is +Inf. */
  LOWER,
  /** The upper end; the lower is -Inf. */
  UPPER;

  /** The side of the interval that a test in this direction inverts. */
  static Side testing(Direction direction) {
    return switch (direction) {
      case POSITIVE -> LOWER;
      case NEGATIVE -> UPPER;
      case EITHER -> BOTH;
    };
  }

  boolean hasLower() {
    return this != UPPER;
  }

  boolean hasUpper() {
    return this != LOWER;
  }

  Side mirrored() {
    return this == BOTH ? BOTH : this == LOWER ? UPPER : LOWER;
  }

  /** How far outside its predictions an outcome lies. Adding zero turns -0 into 0. */
  double score(double below, double above) {
    return (this == BOTH ? Math.max(below, above) : this == LOWER ? below : above) + 0.0;
  }

  /** The same for a block of outcomes, in loops that vectorise. */
  void scores(double[] lo, double[] hi, double[] y, int size, double[] scores) {
    if (this == BOTH) {
      for (int i = 0; i < size; i++) {
        scores[i] = Math.max(lo[i] - y[i], y[i] - hi[i]);
      }
    } else {
      double[] from = this == LOWER ? lo : y;
      double[] less = this == LOWER ? y : hi;
      for (int i = 0; i < size; i++) {
        scores[i] = from[i] - less[i];
      }
    }
  }
}
