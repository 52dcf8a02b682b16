package org.causalband;

/** The confidence bound behind {@link Method#PAC}. */
public enum Bound {
  /** The betting bound of Waudby-Smith and Ramdas. */
  BETTING,
  /** Hoeffding's bound, which gives wider intervals. */
  HOEFFDING
}
