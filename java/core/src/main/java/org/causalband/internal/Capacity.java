package org.causalband.internal;

import org.causalband.Limits;

/** Refuses, before any work, a table that cannot fit. */
public final class Capacity {
  private Capacity() {}

  public static void require(long rows, long bytes, String what, String remedy) {
    if (rows > Limits.MOST_ROWS) {
      throw Refusal.of(
          what
              + " has "
              + Text.count(rows)
              + " rows, and the limit is "
              + Text.count(Limits.MOST_ROWS),
          ". " + remedy);
    }
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw Refusal.of(
              what
                  + " needs about "
                  + Text.megabytes(bytes)
                  + ". "
                  + Limits.heapAdvice()
                  + " Or: "
                  + remedy)
          .as(Refusal.Code.MEMORY);
    }
  }
}
