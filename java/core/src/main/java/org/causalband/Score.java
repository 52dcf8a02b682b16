package org.causalband;

/** Which predictions an interval is built around. */
public enum Score {
  /** A low and a high quantile. */
  QUANTILE,
  /** The mean. */
  MEAN
}
