package org.causalband.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.causalband.Column;
import org.causalband.internal.Faults;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * Reads a {@code treated} column by its labels, never by a factor's codes.
 *
 * @param treated the label of the treated arm, or null for 0 and 1
 * @param control the label of the control arm, or null if none has been seen
 */
public record Treatment(String treated, String control) {
  /** The code of a row without a treatment; the arms' codes are their ordinals. */
  public static final byte UNKNOWN = 2;

  public static final Treatment ZERO_ONE = new Treatment(null, null);

  private static final byte BAD = 3;

  /** Learns the control label from a study's column. */
  public static Treatment of(Input study, String treatedLevel) {
    if (treatedLevel == null) {
      return ZERO_ONE;
    }
    Column column = study.column("treated");
    int[] known = Rows.where(column.size(), row -> !column.isMissing(row));
    List<String> labels = Labels.of(column.take(known)).levels();
    List<String> others = labels.stream().filter(label -> !same(label, treatedLevel)).toList();
    if (others.size() > 1) {
      throw Refusal.of(
          "Column 'treated' has the labels "
              + Text.some(labels)
              + ", but it must have at most two,",
          " one of them the treated_level " + Text.quote(treatedLevel) + ". ",
          others.size() == labels.size() ? "Correct treated_level." : "Recode it to two arms.");
    }
    if (others.size() == labels.size()
        && others.stream()
            .anyMatch(label -> label.strip().equalsIgnoreCase(treatedLevel.strip()))) {
      throw Refusal.of(
          "treated_level is "
              + Text.quote(treatedLevel)
              + ", but column 'treated' spells it "
              + Text.some(others)
              + ". Correct treated_level.");
    }
    return new Treatment(treatedLevel, others.isEmpty() ? null : others.get(0));
  }

  /** Each row's code. */
  public byte[] read(Input input, boolean allowUnknown) {
    Column column = input.column("treated");
    byte[] codes = new byte[input.size()];
    // A logical column says who is treated, even where the labels are the numbers 1 and 2.
    boolean numbered =
        treated != null
            && (column.type() == Column.Type.LOGICAL ? same(treated, "0") : isNumber(treated));
    if (column.type() == Column.Type.TEXT || numbered) {
      readLabels(column, codes);
      require(input, codes, 0, codes.length, allowUnknown);
    } else {
      Parallel.withSpares(
          codes.length,
          2,
          (from, size, work) -> {
            column.copyTo(work[0], from, size);
            if (!encode(work[0], size, work[1], codes, from)) {
              require(input, codes, from, from + size, allowUnknown);
            }
          });
    }
    return codes;
  }

  private void require(Input input, byte[] codes, int from, int to, boolean allowUnknown) {
    for (int row = from; row < to; row++) {
      if (codes[row] >= (allowUnknown ? BAD : UNKNOWN)) {
        throw input.bad("treated", row, rule(codes[row]));
      }
    }
  }

  /** The column as 1, 0 and NaN. */
  public double[] indicator(Input input) {
    byte[] codes = read(input, true);
    return Rows.map(Rows.all(codes.length), row -> codes[row] == UNKNOWN ? Double.NaN : codes[row]);
  }

  /** The codes as a column that {@link #read} turns back into them. */
  public Column column(byte[] codes) {
    int[] arms = new int[codes.length];
    Arrays.setAll(arms, row -> codes[row]);
    return treated == null
        ? Column.of(arms)
        : Column.of(arms, List.of(control == null ? "" : control, treated));
  }

  /** Writes a block's codes from {@code at} on, and says whether all are arms. */
  private static boolean encode(double[] values, int size, double[] faults, byte[] codes, int at) {
    for (int i = 0; i < size; i++) {
      faults[i] = values[i] * values[i] - values[i];
    }
    for (int i = 0; i < size; i++) {
      // Bit 61 tells 1 from 0, and is quicker to read than a cast.
      codes[at + i] = (byte) (Double.doubleToRawLongBits(values[i]) >>> 61 & 1);
    }
    boolean clean = !Faults.any(faults, 0, size);
    for (int i = 0; !clean && i < size; i++) {
      if (faults[i] != 0) {
        codes[at + i] = Double.isNaN(values[i]) ? UNKNOWN : BAD;
      }
    }
    return clean;
  }

  private void readLabels(Column column, byte[] codes) {
    boolean text = column.type() == Column.Type.TEXT;
    int[] ofLevel = column.levels().stream().mapToInt(this::code).toArray();
    for (int row = 0; row < codes.length; row++) {
      codes[row] =
          column.isMissing(row)
              ? UNKNOWN
              : (byte) (text ? ofLevel[(int) column.number(row)] : code(column.label(row)));
    }
  }

  private int code(String label) {
    if (same(label, treated == null ? "1" : treated)) {
      return 1;
    }
    String other = treated == null ? "0" : control;
    return other != null && same(label, other) ? 0 : BAD;
  }

  private String rule(byte code) {
    if (code == UNKNOWN) {
      return "every row needs a treatment. Fill it in or remove the row.";
    }
    return treated == null
        ? "it must be 0, 1 or logical. For other labels, name the treated one in treated_level."
        : "the arms are labelled "
            + Text.some(control == null ? List.of(treated) : List.of(treated, control))
            + ". Recode it to one of those.";
  }

  private static boolean same(String label, String other) {
    return plain(label).equals(plain(other));
  }

  /** Hosts spell logical values and whole numbers in several ways. */
  private static String plain(String label) {
    return switch (label.toLowerCase(Locale.ROOT)) {
      case "true", "1.0" -> "1";
      case "false", "0.0" -> "0";
      default -> label;
    };
  }

  private static boolean isNumber(String label) {
    return plain(label).matches("-?[0-9.]+");
  }
}
