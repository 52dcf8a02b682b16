package org.causalband.internal.inference;

import org.causalband.Arm;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Treatment;

/** What is known of a unit. */
public enum ObservationPattern {
  /** Y(0) is observed. */
  CONTROL(Arm.CONTROL, "CONTROL"),
  /** Y(1) is observed. */
  TREATED(Arm.TREATED, "TREATED"),
  /** Neither outcome is observed. */
  NEW(null, null),
  /** One outcome is asked for, whatever is observed. */
  OUTCOME(null, null);

  private final Arm observed;

  /** What a selection's pruning is seeded by. One seed must give one selection for good. */
  final String seedName;

  ObservationPattern(Arm observed, String seedName) {
    this.observed = observed;
    this.seedName = seedName;
  }

  /** The pattern of a unit whose treatment has this code. */
  public static ObservationPattern of(byte treatment) {
    return treatment == Treatment.UNKNOWN
        ? NEW
        : treatment == Arm.TREATED.ordinal() ? TREATED : CONTROL;
  }

  /** How many units have this pattern, given their treatments; null if one outcome is asked for. */
  int count(byte[] treatments, int units) {
    if (treatments == null || this == OUTCOME) {
      return treatments == null && this == OUTCOME ? units : 0;
    }
    return Rows.count(treatments, treatment(), 0, units);
  }

  int treatment() {
    return observed == null ? Treatment.UNKNOWN : observed.ordinal();
  }

  /** Whether the arm's outcome has to be bounded. */
  public boolean needs(Arm arm, Question question) {
    return this == OUTCOME ? arm == question.outcome() : arm != observed;
  }

  Population population(Query query) {
    return observed == null ? query.population() : Arms.members(observed);
  }

  /** A bounded arm's share of alpha, given the treated arm's where both are bounded. */
  double share(Arm arm, double ofTreated) {
    return this != NEW ? 1 : arm == Arm.TREATED ? ofTreated : 1 - ofTreated;
  }

  /** Each bounded arm's equal share, which delta and the levels of quantiles follow. */
  public double share() {
    return this == NEW ? 0.5 : 1;
  }
}
