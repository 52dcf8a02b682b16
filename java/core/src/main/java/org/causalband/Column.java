package org.causalband;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.causalband.internal.Rows;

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

  /** Whether the levels are sorted and all count, even those that no row has. */
  final boolean closed;

  private Column(Type type, DoubleBuffer numbers, int[] codes, List<String> levels) {
    this(type, numbers, codes, levels, false);
  }

  Column(Type type, DoubleBuffer numbers, int[] codes, List<String> levels, boolean closed) {
    this.closed = closed;
    this.type = type;
    this.numbers = numbers;
    this.codes = codes;
    this.levels = levels;
    small = null;
  }

  Column(Type type, ByteBuffer small, List<String> levels) {
    this.type = type;
    this.small = small;
    this.levels = levels;
    numbers = null;
    codes = null;
    closed = false;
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
    return logical(codes);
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
    return new Column(Type.TEXT, null, codes, List.copyOf(levels));
  }

  /** Logical values as 1, 0 and NaN. */
  public static Column logical(double[] values) {
    return new Column(Type.LOGICAL, DoubleBuffer.wrap(values), null, List.of());
  }

  static Column logical(int[] values) {
    return new Column(Type.LOGICAL, null, values, List.of());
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
    return Double.isNaN(number(row)) ? null : labelOf(number(row));
  }

  static String labelOf(double number) {
    return Math.abs(number) < 0x1p63 && number == Math.rint(number)
        ? Long.toString((long) number)
        : Double.toString(number);
  }

  /** The labels that a text column's codes point to. */
  public List<String> levels() {
    return levels;
  }

  /** A copy of the numbers; for text, of the codes. */
  public double[] toArray() {
    double[] values = new double[size()];
    read(null, 0, values.length, values);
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

  boolean isMissing(int row) {
    return type == Type.TEXT ? code(row) < 0 : Double.isNaN(number(row));
  }

  /** Reads the rows {@code rows[from]} and on; if {@code rows} is null, row {@code from} and on. */
  void read(int[] rows, int from, int size, double[] into) {
    if (rows == null && numbers != null) {
      numbers.get(from, into, 0, size);
    } else {
      for (int i = 0; i < size; i++) {
        into[i] = number(rows == null ? from + i : rows[from + i]);
      }
    }
  }

  /** A copy of the given rows. */
  Column take(int[] rows) {
    return numbers != null
        ? new Column(type, DoubleBuffer.wrap(Rows.map(rows, numbers::get)), null, levels)
        : new Column(type, null, Arrays.stream(rows).map(this::code).toArray(), levels, closed);
  }

  Column copy() {
    if (numbers != null) {
      return new Column(type, DoubleBuffer.wrap(toArray()), null, levels);
    }
    int[] copy = new int[size()];
    copyTo(IntBuffer.wrap(copy), 0, copy.length);
    return new Column(type, null, copy, levels);
  }
}
