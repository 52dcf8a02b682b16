package org.causalband;

/** What a test tries to show about an effect. */
public enum Direction {
  /** That it is above the margin. */
  POSITIVE,
  /** That it is below the margin. */
  NEGATIVE,
  /** That it differs from the margin. */
  EITHER
}
