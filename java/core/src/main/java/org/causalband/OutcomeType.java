package org.causalband;

/** The values that an outcome can take. */
public enum OutcomeType {
  /** Any number. */
  CONTINUOUS,
  /** 0 or 1; intervals are cut down to those two values. */
  BINARY
}
