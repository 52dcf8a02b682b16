package org.causalband;

/** Whom a guarantee averages over. */
public enum Population {
  /** Everyone, whichever treatment they would take. */
  ALL,
  /** Those who take the treatment. */
  TREATED,
  /** Those who do not. */
  CONTROL
}
