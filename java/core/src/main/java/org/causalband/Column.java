package org.causalband;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.causalband.internal.PackedText;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * A column of numbers or labels.
 *
 * <p>A column is a view: it does not copy the array that it is made from, and never changes it.
 * Whatever outlives a call, such as a calibration, takes its own copy.
 */
public final class Column {
  /** What a column holds. */
  public enum Type {
    /** Doubles; NaN is missing. */
    NUMBER,
    /** Whole numbers. */
    INTEGER,
    /** 0 or 1. */
    LOGICAL,
    /** Codes into a list of labels; a negative code is missing. */
    TEXT
  }

  private final Type type;
  private final DoubleBuffer numbers;
  private final int[] codes;
  // A result's few codes take one byte each. Just one of these three holds the rows.
  private final ByteBuffer small;
  private final List<String> levels;

  private Column(Type type, DoubleBuffer numbers, int[] codes, List<String> levels) {
    this.type = type;
    this.numbers = numbers;
    this.codes = codes;
    this.levels = levels;
    small = null;
  }

  private Column(Type type, ByteBuffer small, List<String> levels) {
    this.type = type;
    this.small = small;
    this.levels = levels;
    numbers = null;
    codes = null;
  }

  /** Numbers; NaN is missing. */
  public static Column of(double... values) {
    return of(DoubleBuffer.wrap(values));
  }

  /** The buffer's remaining numbers, which may be off the heap. */
  public static Column of(DoubleBuffer values) {
    return new Column(Type.NUMBER, values.slice(), null, List.of());
  }

  /** Whole numbers. */
  public static Column of(int[] values) {
    return new Column(Type.INTEGER, null, values, List.of());
  }

  /** Logical values, which count as 0 and 1. */
  public static Column of(boolean[] values) {
    int[] codes = new int[values.length];
    Arrays.setAll(codes, row -> values[row] ? 1 : 0);
    return new Column(Type.LOGICAL, null, codes, List.of());
  }

  /** Labels; null is missing. */
  public static Column of(String... values) {
    Map<String, Integer> seen = new HashMap<>();
    List<String> levels = new ArrayList<>();
    int[] codes = new int[values.length];
    for (int row = 0; row < codes.length; row++) {
      String value = values[row];
      if (value != null && seen.putIfAbsent(value, levels.size()) == null) {
        levels.add(value);
      }
      codes[row] = value == null ? -1 : seen.get(value);
    }
    return of(codes, levels);
  }

  /** Labels as positions in {@code levels}; a negative code is missing. */
  public static Column of(int[] codes, List<String> levels) {
    return new Column(
        Type.TEXT, null, codes, levels instanceof PackedText ? levels : List.copyOf(levels));
  }

  /** Logical values as 1, 0 and NaN. */
  public static Column logical(double[] values) {
    return new Column(Type.LOGICAL, DoubleBuffer.wrap(values), null, List.of());
  }

  /** Logical values as the buffer's remaining bytes, each 0 or 1. */
  public static Column logical(ByteBuffer values) {
    return new Column(Type.LOGICAL, values.slice(), List.of());
  }

  /** Labels as the buffer's remaining bytes, each a position in {@code levels}. */
  public static Column of(ByteBuffer codes, List<String> levels) {
    return new Column(Type.TEXT, codes.slice(), List.copyOf(levels));
  }

  /** What the column holds. */
  public Type type() {
    return type;
  }

  /** The number of rows. */
  public int size() {
    return numbers != null ? numbers.limit() : codes != null ? codes.length : small.limit();
  }

  /** The row's number; for text, its code. */
  public double number(int row) {
    return numbers != null ? numbers.get(row) : code(row);
  }

  private int code(int row) {
    return codes != null ? codes[row] : small.get(row);
  }

  /** The row's value as a label, or null if it is missing. Whole numbers have no decimals. */
  public String label(int row) {
    if (type == Type.TEXT) {
      return code(row) < 0 ? null : levels.get(code(row));
    }
    return Double.isNaN(number(row)) ? null : Text.label(number(row));
  }

  /** The labels that a text column's codes point to. */
  public List<String> levels() {
    return levels;
  }

  /** A copy of the numbers; for text, of the codes. */
  public double[] toArray() {
    double[] values = new double[size()];
    copyTo(values, 0, values.length);
    return values;
  }

  /** Copies {@code size} numbers, starting at row {@code from}, to the same rows of a buffer. */
  public void copyTo(DoubleBuffer target, int from, int size) {
    if (numbers != null) {
      target.put(from, numbers, from, size);
    } else {
      for (int row = from; row < from + size; row++) {
        target.put(row, code(row));
      }
    }
  }

  /** Copies {@code size} codes, starting at row {@code from}, to the same rows of a buffer. */
  public void copyTo(IntBuffer target, int from, int size) {
    if (codes != null) {
      target.put(from, codes, from, size);
    } else {
      for (int row = from; row < from + size; row++) {
        target.put(row, small.get(row));
      }
    }
  }

  /** Whether the row has no value. */
  public boolean isMissing(int row) {
    return type == Type.TEXT ? code(row) < 0 : Double.isNaN(number(row));
  }

  /** Copies {@code size} numbers, starting at row {@code from}, to the start of an array. */
  public void copyTo(double[] target, int from, int size) {
    if (numbers != null) {
      numbers.get(from, target, 0, size);
    } else {
      for (int i = 0; i < size; i++) {
        target[i] = code(from + i);
      }
    }
  }

  /** A copy of the given rows. */
  public Column take(int[] rows) {
    return numbers != null
        ? new Column(type, DoubleBuffer.wrap(Rows.map(rows, numbers::get)), null, levels)
        : new Column(type, null, Arrays.stream(rows).map(this::code).toArray(), levels);
  }

  /** A copy that later changes to the source cannot reach. */
  public Column copy() {
    if (numbers != null) {
      return new Column(type, DoubleBuffer.wrap(toArray()), null, levels);
    }
    int[] copy = new int[size()];
    copyTo(IntBuffer.wrap(copy), 0, copy.length);
    return new Column(type, null, copy, levels);
  }
}
