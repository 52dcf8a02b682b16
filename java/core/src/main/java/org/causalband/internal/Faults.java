package org.causalband.internal;

import java.util.Arrays;

/**
 * Tests a whole block at once.
 *
 * <p>The JIT does not vectorise a loop that compares. So callers work out, by arithmetic alone, a
 * fault for each row that is +0 where all is well, and go row by row only if some fault is not.
 */
public final class Faults {
  private static final double[] NONE = new double[Parallel.BLOCK];

  private Faults() {}

  /** Whether any is NaN or otherwise not +0, in a range of at most {@link Parallel#BLOCK}. */
  public static boolean any(double[] faults, int from, int to) {
    return Arrays.mismatch(faults, from, to, NONE, from, to) >= 0;
  }

  /** The fault of a value that must be finite and not negative. */
  public static double ifNegative(double value) {
    return Math.abs(value) - value;
  }
}
