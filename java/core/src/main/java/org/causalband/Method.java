package org.causalband;

/** How the threshold is chosen. */
public enum Method {
  /** Coverage on average over calibration samples (Jin, Ren and Candès, Algorithm 1). */
  MARGINAL,
  /** The same guarantee, with shorter intervals when gamma is above 1. */
  SHARP,
  /** Coverage given the calibration sample at hand, with probability 1 - delta. */
  PAC
}
