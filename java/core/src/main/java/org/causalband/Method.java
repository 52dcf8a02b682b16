package org.causalband;

/** How intervals are calibrated. */
public enum Method {
  /**
   * The published method, which covers on average over calibration samples (Jin, Ren and Candès,
   * Algorithm 1).
   */
  MARGINAL,
  /**
   * Has the guarantee of {@link #MARGINAL}, and usually gives shorter intervals when gamma is above
   * 1.
   */
  SHARP,
  /**
   * Covers for your own calibration sample, except with probability delta. It needs more rows, and
   * has no p-values.
   */
  PAC
}
