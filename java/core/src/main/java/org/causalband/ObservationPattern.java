package org.causalband;

/** What is known of a unit. The first three are in the order of {@link Treatment}'s codes. */
enum ObservationPattern {
  /** Y(0) is observed. */
  CONTROL,
  /** Y(1) is observed. */
  TREATED,
  /** Neither outcome is observed. */
  NEW,
  /** One outcome is asked for, whatever is observed. */
  OUTCOME;

  /** Whether the arm's outcome has to be bounded. */
  boolean needs(Arm arm, Question question) {
    return this == OUTCOME ? arm == question.outcome() : ordinal() != arm.ordinal();
  }

  Population population(Query query) {
    return this == CONTROL
        ? Population.CONTROL
        : this == TREATED ? Population.TREATED : query.population;
  }

  /** Each bounded arm's share of alpha and of delta. */
  double share() {
    return this == NEW ? 0.5 : 1;
  }
}
