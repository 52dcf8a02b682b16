package org.causalband;

/** How the last step of a selection drops candidates in order to keep its false discovery rate. */
public enum Pruning {
  /** By one random number for all units. */
  SHARED,
  /** By one random number for each unit. */
  INDEPENDENT,
  /** Without random numbers; it selects the fewest. */
  DETERMINISTIC
}
