package org.causalband.bridge;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.arrow.c.ArrowArray;
import org.apache.arrow.c.ArrowSchema;
import org.apache.arrow.c.NativeUtil;
import org.apache.arrow.memory.util.MemoryUtil;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Limits;
import org.causalband.internal.PackedText;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * An array that a host has exported by the Arrow C Data Interface, and releases when the call ends.
 *
 * <p>The structs are read directly and not imported as vectors. Arrow Java's importer ignores a
 * slice's offset, and needs a native library unpacked into a temporary folder.
 */
final class LentArray {
  private static final long EXACT = 1L << 53;
  private static final int MOST_STRINGS = 4096;

  private final ArrowSchema.Snapshot schema;
  private final ArrowArray.Snapshot array;
  private final String format;
  private final long[] buffers;
  private final int size;

  LentArray(long schemaAddress, long arrayAddress) {
    try (ArrowSchema schemaStruct = ArrowSchema.wrap(schemaAddress);
        ArrowArray arrayStruct = ArrowArray.wrap(arrayAddress)) {
      schema = schemaStruct.snapshot();
      array = arrayStruct.snapshot();
    }
    if (array.length > Limits.MOST_ROWS) {
      throw new InputException(
          "A column has "
              + Text.count(array.length)
              + " rows, and the limit is "
              + Text.count(Limits.MOST_ROWS)
              + ". Pass the units in batches, or calibrate on a sample.");
    }
    size = (int) array.length;
    format = NativeUtil.toJavaString(schema.format);
    buffers = NativeUtil.toJavaArray(array.buffers, (int) array.n_buffers);
  }

  /**
   * The array as a column; doubles without nulls are not copied.
   *
   * @param label whether it holds labels, whose every digit counts
   */
  Column read(boolean label) {
    if (size == 0) {
      return Column.of(new double[0]);
    }
    ByteBuffer validity = array.null_count == 0 || buffers[0] == 0 ? null : bits(0);
    if (schema.dictionary != 0) {
      return text(validity);
    }
    return switch (format) {
      case "g" ->
          validity == null
              ? Column.of(values(8).asDoubleBuffer())
              : numbers(validity, values(8).asDoubleBuffer()::get);
      case "i" -> numbers(validity, values(4).asIntBuffer()::get);
      case "l" -> longs(validity, label);
      case "b" -> {
        ByteBuffer bits = bits(1);
        yield Column.logical(doubles(validity, row -> bit(bits, row)));
      }
      default -> throw new IllegalStateException("Unexpected Arrow format " + format);
    };
  }

  /** Writes a column into an array that the host has just allocated for it. */
  void fill(Column column) {
    boolean numbers = column.type() == Column.Type.NUMBER;
    ByteBuffer room = numbers ? room("g", 8, column.size()) : room("i", 4, column.size());
    Parallel.ranges(
        size,
        1 << 18,
        (from, to) -> {
          if (numbers) {
            column.copyTo(room.asDoubleBuffer(), from, to - from);
          } else {
            column.copyTo(room.asIntBuffer(), from, to - from);
          }
        });
  }

  /** The memory of an array that the host has just allocated for Java to write. */
  ByteBuffer room(String wantedFormat, int width, int rows) {
    if (size != rows || !format.equals(wantedFormat)) {
      throw new IllegalStateException("The host's array does not match the column");
    }
    return size == 0 ? memory(0, 0) : values(width);
  }

  private Column longs(ByteBuffer validity, boolean label) {
    LongBuffer values = values(8).asLongBuffer();
    if (label
        && Rows.where(size, i -> values.get(i) > EXACT || values.get(i) < -EXACT).length > 0) {
      return Column.of(
          IntStream.range(0, size)
              .mapToObj(row -> isValid(validity, row) ? Long.toString(values.get(row)) : null)
              .toArray(String[]::new));
    }
    return numbers(validity, row -> (double) values.get(row));
  }

  private Column numbers(ByteBuffer validity, IntToDoubleFunction value) {
    return Column.of(doubles(validity, value));
  }

  private double[] doubles(ByteBuffer validity, IntToDoubleFunction value) {
    double[] numbers = new double[size];
    Parallel.blocks(
        size,
        Parallel.PIECE,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            numbers[row] = isValid(validity, row) ? value.applyAsDouble(row) : Double.NaN;
          }
        });
    return numbers;
  }

  private Column text(ByteBuffer validity) {
    LentArray dictionary = new LentArray(schema.dictionary, array.dictionary);
    if (!format.equals("i") || !dictionary.format.equals("u")) {
      throw new IllegalStateException("Text must be a dictionary of UTF-8 with 32-bit codes");
    }
    List<String> levels = dictionary.strings();
    int[] codes = new int[size];
    values(4).asIntBuffer().get(codes);
    ByteBuffer known =
        dictionary.array.null_count == 0 || dictionary.buffers[0] == 0 ? null : dictionary.bits(0);
    for (int row = 0; (validity != null || known != null) && row < size; row++) {
      if (!isValid(validity, row) || !dictionary.isValid(known, codes[row])) {
        codes[row] = -1;
      }
    }
    return Column.of(codes, levels);
  }

  /** The labels of a dictionary; a missing one is whatever its place holds. */
  private List<String> strings() {
    if (size == 0) {
      return List.of();
    }
    int[] ends = new int[size + 1];
    memory(buffers[1] + 4 * array.offset, 4L * (size + 1)).asIntBuffer().get(ends);
    int start = ends[0];
    Arrays.setAll(ends, i -> ends[i] - start);
    byte[] bytes = new byte[ends[size]];
    memory(buffers[2] + start, bytes.length).get(bytes);
    PackedText packed = new PackedText(bytes, ends);
    return size > MOST_STRINGS ? packed : List.copyOf(packed);
  }

  private ByteBuffer values(int width) {
    return memory(buffers[1] + width * array.offset, (long) width * size);
  }

  private ByteBuffer bits(int buffer) {
    return memory(buffers[buffer] + array.offset / 8, (array.offset % 8 + size + 7) / 8);
  }

  private boolean isValid(ByteBuffer validity, int row) {
    return validity == null || bit(validity, row) == 1;
  }

  private int bit(ByteBuffer bits, int row) {
    int at = (int) (array.offset & 7) + row;
    return (bits.get(at >> 3) >> (at & 7)) & 1;
  }

  private static ByteBuffer memory(long address, long bytes) {
    return (bytes == 0
            ? ByteBuffer.allocate(0)
            : MemoryUtil.directBuffer(address, Math.toIntExact(bytes)))
        .order(ByteOrder.nativeOrder());
  }
}
