package org.causalband.internal;

import java.util.ArrayList;
import java.util.List;
import org.causalband.InputException;

/**
 * An {@link InputException} with what a host needs: a code, and row numbers that it can recount.
 */
public final class Refusal extends InputException {
  private static final long serialVersionUID = 1L;

  /** The kinds of refusal. Hosts go by these, never by a message's words. */
  public enum Code {
    INPUT,
    UNKNOWN_ARGUMENT,
    MODEL_FAILED,
    SAVED_FIT,
    MEMORY
  }

  /** A row number within a message, counted from 0. */
  public record Row(long index) {}

  private final Code code;

  // The message is kept in pieces around its row numbers, so that each host can count its own way.
  private final String[] texts;
  private final long[] rows;

  private Refusal(Code code, String[] texts, long[] rows) {
    super(null);
    this.code = code;
    this.texts = texts;
    this.rows = rows;
  }

  /** Joins text, numbers and {@link Row}s into a message. */
  public static Refusal of(Object... parts) {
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
    return new Refusal(
        Code.INPUT,
        texts.toArray(String[]::new),
        rows.stream().mapToLong(Long::longValue).toArray());
  }

  /** The same message under another code. */
  public Refusal as(Code other) {
    return new Refusal(other, texts, rows);
  }

  public static Code codeOf(InputException e) {
    return e instanceof Refusal refusal ? refusal.code : Code.INPUT;
  }

  @Override
  public String getMessage() {
    return message(0);
  }

  @Override
  public String message(long firstRow) {
    StringBuilder message = new StringBuilder(texts[0]);
    for (int i = 0; i < rows.length; i++) {
      message.append(rows[i] + firstRow).append(texts[i + 1]);
    }
    return message.toString();
  }

  /** Stack traces name the class that users catch. */
  @Override
  public String toString() {
    return InputException.class.getName() + ": " + getMessage();
  }
}
