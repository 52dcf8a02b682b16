package org.causalband.internal.inference;

import java.util.Collections;
import org.causalband.Arm;
import org.causalband.Query;
import org.causalband.Side;
import org.causalband.internal.data.Sides;

/**
 * What a call wants bounded.
 *
 * @param outcome the arm whose outcome is wanted; null for the effect
 * @param side the side of the result's interval
 * @param nestable whether a fit may answer new units by its nested method
 * @param mostAlpha the largest alpha that matters, which limits how many scores need sorting
 */
public record Question(Arm outcome, Side side, Query query, boolean nestable, double mostAlpha) {
  static Question outcome(Arm arm, Query query) {
    return new Question(arm, query.side(), query, false, mostAlpha(query));
  }

  public static Question effect(Query query) {
    return new Question(
        null, query.side(), query, query.correlations().isEmpty(), mostAlpha(query));
  }

  /** Whether units with neither outcome are to be bounded under an assumed correlation. */
  boolean isCorrelated() {
    return outcome == null && !query.correlations().isEmpty();
  }

  static Question gammaValues(Query query) {
    return new Question(null, Sides.testing(query.direction()), query, false, mostAlpha(query));
  }

  static Question pValues(Query query) {
    return new Question(null, Sides.testing(query.direction()), query, false, 1);
  }

  private static double mostAlpha(Query query) {
    return Collections.max(query.alphas());
  }
}
