package org.causalband;

/** One of the two treatments. */
public enum Arm {
  /** Arm 0, whose outcome is Y(0). */
  CONTROL,
  /** Arm 1, whose outcome is Y(1). */
  TREATED;

  /** The other arm. */
  public Arm other() {
    return this == TREATED ? CONTROL : TREATED;
  }
}
