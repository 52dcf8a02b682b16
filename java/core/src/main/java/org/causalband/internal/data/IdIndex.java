package org.causalband.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.PackedText;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/** The ids or cluster labels of some rows, in a hash table of row numbers. */
public final class IdIndex {
  private static final Pattern EXPONENT = Pattern.compile("[0-9](\\.[0-9]+)?e\\+[0-9]{2}");

  private final Column column;
  private final byte[] arms;
  // Numbers are compared as numbers, and as text once the other side is text.
  private final Map<Boolean, Slots> tables = new HashMap<>();

  public IdIndex(Column column, byte[] arms) {
    this.column = column;
    this.arms = arms;
  }

  /**
   * The distinct labels of the chosen rows of another column that are here too, in this arm; in any
   * if it is null.
   */
  public List<String> among(Column other, IntPredicate chosen, Arm arm) {
    Slots table = table(isText(column) || isText(other));
    int wanted = arm == null ? 3 : 1 << arm.ordinal();
    int[] found =
        Rows.where(
            other.size(),
            row ->
                chosen.test(row)
                    && (table.arms[table.slot(other, row, hash(other, row, table.asText))] & wanted)
                        != 0);
    return IntStream.of(found).mapToObj(other::label).distinct().toList();
  }

  /** A label that several rows have, or null. */
  public String repeated() {
    int row = table(isText(column)).repeated;
    return row < 0 ? null : column.label(row);
  }

  private synchronized Slots table(boolean asText) {
    return tables.computeIfAbsent(asText, Slots::new);
  }

  private static boolean isText(Column column) {
    return column.type() == Column.Type.TEXT;
  }

  /** R writes 100000 as 1e+05 when it turns a number into text. */
  private static String plain(String label) {
    return label.contains("e+") && EXPONENT.matcher(label).matches()
        ? Text.label(Double.parseDouble(label))
        : label;
  }

  private static long hash(Column column, int row, boolean asText) {
    long hash;
    if (!asText) {
      hash = Double.doubleToLongBits(column.number(row) + 0.0);
    } else if (column.levels() instanceof PackedText packed
        && !packed.mayHaveExponent((int) column.number(row))) {
      hash = packed.hash((int) column.number(row));
    } else {
      hash = PackedText.hash(plain(column.label(row)));
    }
    hash = (hash ^ (hash >>> 32)) * 0x9e3779b97f4a7c15L;
    return (hash ^ (hash >>> 29)) * 0xbf58476d1ce4e5b9L;
  }

  /**
   * Open addressing. A slot has half of its label's hash, and one more than the label's first row.
   */
  private final class Slots {
    final boolean asText;
    final long[] slots;
    // For each slot, a bit for each arm that has the label.
    final byte[] arms;
    int repeated = -1;

    Slots(boolean asText) {
      this.asText = asText;
      slots = new long[(int) Math.min(Integer.MAX_VALUE - 8, 3L * column.size() / 2 + 1)];
      arms = new byte[slots.length];
      long[] hashes = new long[column.size()];
      Parallel.ranges(
          hashes.length,
          (from, to) -> {
            for (int row = from; row < to; row++) {
              hashes[row] = hash(column, row, asText);
            }
          });
      for (int row = 0; row < hashes.length; row++) {
        int slot = slot(column, row, hashes[row]);
        if (slots[slot] == 0) {
          slots[slot] = (hashes[row] << 32) | (row + 1L);
        } else if (repeated < 0) {
          repeated = row;
        }
        arms[slot] |= (byte) (1 << IdIndex.this.arms[row]);
      }
    }

    /** The slot that has this row's label, or the empty one where it would go. */
    int slot(Column other, int row, long hash) {
      int slot = (int) (((hash >>> 32) * slots.length) >>> 32);
      while (slots[slot] != 0
          && !((int) (slots[slot] >>> 32) == (int) hash
              && isSame((int) slots[slot] - 1, other, row))) {
        slot = slot + 1 == slots.length ? 0 : slot + 1;
      }
      return slot;
    }

    private boolean isSame(int own, Column other, int row) {
      return asText
          ? plain(column.label(own)).equals(plain(other.label(row)))
          : column.number(own) == other.number(row);
    }
  }
}
