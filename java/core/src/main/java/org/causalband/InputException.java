package org.causalband;

import java.util.ArrayList;
import java.util.List;
import org.causalband.internal.Text;

/** Input that cannot give a right answer. The message names the cause and the remedy. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** A row number within a message, counted from 0. */
  record Row(long index) {}

  // The message is kept in pieces around its row numbers, so that each host can count its own way.
  private final String[] texts;
  private final long[] rows;

  /** A refusal with this message. */
  public InputException(String message) {
    this(new String[] {message}, new long[0]);
  }

  private InputException(String[] texts, long[] rows) {
    this.texts = texts;
    this.rows = rows;
  }

  /** Joins text, numbers and {@link Row}s into a message. */
  static InputException of(Object... parts) {
    List<String> texts = new ArrayList<>();
    List<Long> rows = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    for (Object part : parts) {
      if (part instanceof Row row) {
        texts.add(text.append("row ").toString());
        rows.add(row.index());
        text.setLength(0);
      } else {
        text.append(part instanceof Double number ? Text.number(number, 12) : part);
      }
    }
    texts.add(text.toString());
    return new InputException(
        texts.toArray(String[]::new), rows.stream().mapToLong(Long::longValue).toArray());
  }

  /** The message, with rows counted from 0. */
  @Override
  public String getMessage() {
    return message(0);
  }

  /** The message, with the first row counted as {@code firstRow}. */
  public String message(long firstRow) {
    StringBuilder message = new StringBuilder(texts[0]);
    for (int i = 0; i < rows.length; i++) {
      message.append(rows[i] + firstRow).append(texts[i + 1]);
    }
    return message.toString();
  }
}
