package org.causalband.internal;

import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.RandomAccess;

/** Many labels in one array of UTF-8, since millions of strings would keep the collector busy. */
public final class PackedText extends AbstractList<String> implements RandomAccess {
  private final byte[] bytes;
  private final int[] ends;

  /** Takes over the arrays. Label i lies from {@code ends[i]} to {@code ends[i + 1]}. */
  public PackedText(byte[] bytes, int[] ends) {
    this.bytes = bytes;
    this.ends = ends;
  }

  @Override
  public String get(int i) {
    return new String(bytes, ends[i], ends[i + 1] - ends[i], StandardCharsets.UTF_8);
  }

  @Override
  public int size() {
    return ends.length - 1;
  }

  /** Whether label i has a sign where the exponent of a number such as 1e+05 has it. */
  public boolean mayHaveExponent(int i) {
    return ends[i + 1] - ends[i] > 3 && bytes[ends[i + 1] - 3] == '+';
  }

  /** The same as {@link #hash(String)} of label i. */
  public long hash(int i) {
    return hash(bytes, ends[i], ends[i + 1]);
  }

  public static long hash(String label) {
    byte[] encoded = label.getBytes(StandardCharsets.UTF_8);
    return hash(encoded, 0, encoded.length);
  }

  private static long hash(byte[] bytes, int from, int to) {
    long hash = (long) to - from;
    for (int i = from; i < to; i++) {
      hash = (hash ^ bytes[i]) * 0x100000001b3L;
    }
    return hash;
  }
}
