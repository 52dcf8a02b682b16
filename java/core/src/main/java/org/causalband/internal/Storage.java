package org.causalband.internal;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;

/** Where a result is written. A host's own arrays spare it the zeroing and a copy. */
public interface Storage {
  Storage HEAP =
      (rows, numbers, codes) ->
          new Room(
              Arrays.stream(Parallel.allocate(numbers.size(), rows))
                  .map(DoubleBuffer::wrap)
                  .toList(),
              ByteBuffer.allocate(rows));

  /** Columns that may hold anything at first, so every row must be written. */
  record Room(List<DoubleBuffer> numbers, ByteBuffer codes) {}

  /** Room for a result's columns of these names: some of numbers, and one of small codes. */
  Room take(int rows, List<String> numbers, String codes);
}
