package org.causalband;

/** How an effect is bounded when neither outcome is observed. */
public enum NewUnits {
  /** Each outcome is bounded at half of alpha. */
  BONFERRONI,
  /** Models of the ends of observed units' intervals are calibrated again. */
  NESTED,
  /** The same models, uncalibrated: shorter intervals and no guarantee. */
  NESTED_INEXACT
}
