package org.causalband;

/** How a cluster's outcome follows from its members' outcomes. */
public enum Aggregate {
  /** Their mean. */
  MEAN,
  /** Their sum. */
  TOTAL
}
