package org.causalband;

/** What a result is about. */
public enum Level {
  /** One row, such as a person. */
  UNIT,
  /** One whole cluster. */
  CLUSTER
}
