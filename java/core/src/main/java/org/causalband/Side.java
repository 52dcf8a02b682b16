package org.causalband;

/** Which ends of an interval are wanted. */
public enum Side {
  /** Both ends. */
  BOTH,
  /** The lower end; the upper is +Inf. */
  LOWER,
  /** The upper end; the lower is -Inf. */
  UPPER;

  /** Whether the lower end is wanted. */
  public boolean hasLower() {
    return this != UPPER;
  }

  /** Whether the upper end is wanted. */
  public boolean hasUpper() {
    return this != LOWER;
  }
}
