package org.causalband;

import org.causalband.internal.Text;

/**
 * The facts about an analysis that decide what it can guarantee.
 *
 * @param clustered whether results are for people who share clusters
 * @param workflow a fit's settings; null for a calibration of the user's own predictions
 */
record Assumptions(
    CalibrationOptions options,
    boolean clustered,
    boolean grouped,
    boolean shifted,
    Propensity propensity,
    CausalBand workflow) {

  /** Where the propensity comes from. */
  enum Propensity {
    CONSTANT,
    GIVEN,
    FITTED
  }

  /** What one result row is about. */
  String noun() {
    return options.level() == Level.CLUSTER ? "cluster" : "unit";
  }

  /** What counts towards the size of a calibration. */
  String draw() {
    return clustered || options.level() == Level.CLUSTER ? "cluster" : "row";
  }

  /** Refuses what is proven only for one model and independent rows. */
  void requireIndependentSplit(String what, String remedy) {
    if (clustered) {
      throw InputException.of(
          what + " is not available for people in clusters: its proof needs independent rows,",
          " and members of a cluster are not. " + remedy + ", or set level to 'cluster'.");
    }
    if (options.resampling() != Resampling.SPLIT) {
      throw InputException.of(
          what + " is not available with resampling " + Text.quote(Text.name(options.resampling())),
          ": its proof needs scores from one model that saw none of them. " + remedy,
          ", or set resampling to 'split'.");
    }
  }
}
