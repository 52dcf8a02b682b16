package org.causalband;

import org.causalband.internal.Text;

/** The largest tables, and a refusal before any work for those that cannot fit. */
public final class Limits {
  /** The most rows in an input or a result. A column must fit in one buffer of 2 GiB. */
  public static final int MOST_ROWS = 250_000_000;

  private Limits() {}

  static void require(long rows, long bytes, String what, String remedy) {
    if (rows > MOST_ROWS) {
      throw InputException.of(
          what + " has " + Text.count(rows) + " rows, and the limit is " + Text.count(MOST_ROWS),
          ". " + remedy);
    }
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw InputException.of(
          what + " needs about " + megabytes(bytes) + ". " + heapAdvice() + " Or: " + remedy);
    }
  }

  /** Says how large the Java heap is and how to raise it. */
  public static String heapAdvice() {
    return "The Java heap is limited to "
        + megabytes(Runtime.getRuntime().maxMemory())
        + ". Raise it before Java starts: in a new R session with options(java.parameters ="
        + " \"-Xmx8g\") before loading any package, in Python with the environment variable"
        + " CAUSALBAND_JAVA_OPTIONS=-Xmx8g, in Java with -Xmx8g.";
  }

  private static String megabytes(long bytes) {
    return Text.count(bytes >> 20) + " MB";
  }
}
