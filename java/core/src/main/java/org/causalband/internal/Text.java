package org.causalband.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Wording for messages, the same in every locale. */
public final class Text {
  private static final int LISTED = 5;

  private Text() {}

  public static String number(double value) {
    return number(value, 6);
  }

  public static String number(double value, int digits) {
    if (Double.isNaN(value)) {
      return "missing (NA, NaN or null)";
    }
    if (Double.isInfinite(value)) {
      return value > 0 ? "Inf" : "-Inf";
    }
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    double size = Math.abs(value);
    return size < 1e-6 || size >= 1e15 ? rounded.toString() : rounded.toPlainString();
  }

  public static String percent(double share) {
    return number(100 * share) + "%";
  }

  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** "1 row", "2,000 rows". */
  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  public static String quote(String label) {
    return "'" + label + "'";
  }

  /** The first few labels, quoted. */
  public static String some(List<String> labels) {
    String first = labels.stream().limit(LISTED).map(Text::quote).collect(Collectors.joining(", "));
    return labels.size() > LISTED
        ? first + " and " + count(labels.size() - LISTED) + " more"
        : first;
  }

  /** A constant's name in R and Python. */
  public static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace("_plus", "+").replace('_', '-');
  }

  /** The constant that R and Python call {@code name}, or null. */
  public static <E extends Enum<E>> E constant(Class<E> type, String name) {
    for (E constant : type.getEnumConstants()) {
      if (name(constant).equals(name)) {
        return constant;
      }
    }
    return null;
  }

  public static String megabytes(long bytes) {
    return count(bytes >> 20) + " MB";
  }

  /** A number as a label; a whole number has no decimals. */
  public static String label(double number) {
    return Math.abs(number) < 0x1p63 && number == Math.rint(number)
        ? Long.toString((long) number)
        : Double.toString(number);
  }
}
