package org.causalband;

/**
 * What a call wants bounded.
 *
 * @param outcome the arm whose outcome is wanted; null for the effect
 * @param side the side of the result's interval
 * @param nestable whether a fit may answer new units by its nested method
 */
record Question(Arm outcome, Side side, Query query, boolean nestable) {
  static Question outcome(Arm arm, Query query) {
    return new Question(arm, query.side, query, false);
  }

  static Question effect(Query query) {
    return new Question(null, query.side, query, true);
  }

  static Question test(Query query) {
    return new Question(null, Side.testing(query.direction), query, false);
  }
}
