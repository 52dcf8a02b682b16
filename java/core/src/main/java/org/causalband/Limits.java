package org.causalband;

import org.causalband.internal.Text;

/** The largest tables, and advice for those that do not fit. */
public final class Limits {
  /** The most rows in an input or a result. A column must fit in one buffer of 2 GiB. */
  public static final int MOST_ROWS = 250_000_000;

  private Limits() {}

  /** Says how large the Java heap is and how to raise it. */
  public static String heapAdvice() {
    long bytes = Runtime.getRuntime().maxMemory();
    String larger = "-Xmx" + Math.max(8, (long) Math.ceil(2.0 * bytes / (1 << 30))) + "g";
    return "The Java heap is limited to "
        + Text.megabytes(bytes)
        + ". If the machine has the memory, raise it before Java starts: in a new R session with"
        + (" options(java.parameters = \"" + larger + "\") before loading any package,")
        + (" in Python with the environment variable CAUSALBAND_JAVA_OPTIONS=" + larger)
        + (", in Java with " + larger + ".");
  }
}
