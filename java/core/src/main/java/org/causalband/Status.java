package org.causalband;

/** What kind of set an interval is. */
public enum Status {
  /** An ordinary interval. The open end of a one-sided interval does not count as unbounded. */
  OK,
  /** The data put no limit on an end that was asked for. */
  UNBOUNDED,
  /** The interval holds no value: its lower end is above its upper end. */
  EMPTY
}
