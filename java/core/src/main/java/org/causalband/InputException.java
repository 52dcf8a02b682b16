package org.causalband;

/** Input that cannot give a right answer. The message names the cause and the remedy. */
public class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** A refusal with this message. */
  public InputException(String message) {
    super(message);
  }

  /**
   * The message, with the first row counted as {@code firstRow}; {@link #getMessage} counts from 0.
   */
  public String message(long firstRow) {
    return getMessage();
  }
}
