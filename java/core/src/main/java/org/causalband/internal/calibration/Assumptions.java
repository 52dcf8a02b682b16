package org.causalband.internal.calibration;

import org.causalband.CalibrationOptions;
import org.causalband.Level;
import org.causalband.Resampling;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;
import org.causalband.internal.data.WorkflowSettings;

/**
 * The facts about an analysis that decide what it can guarantee.
 *
 * @param clustered whether results are for people who share clusters
 * @param workflow a fit's settings; null for a calibration of the user's own predictions
 * @param survey whether the shift is a set of survey weights
 */
public record Assumptions(
    CalibrationOptions options,
    boolean clustered,
    boolean grouped,
    boolean shifted,
    Propensity propensity,
    WorkflowSettings workflow,
    Survey survey) {

  /** An analysis without survey weights. */
  public Assumptions(
      CalibrationOptions options,
      boolean clustered,
      boolean grouped,
      boolean shifted,
      Propensity propensity,
      WorkflowSettings workflow) {
    this(options, clustered, grouped, shifted, propensity, workflow, Survey.NONE);
  }

  /** Which survey weights the units that are judged have. */
  public enum Survey {
    NONE,
    OWN,
    LARGEST
  }

  /** The same analysis, with other survey weights in place of any shift. */
  public Assumptions with(Survey other) {
    return new Assumptions(
        options, clustered, grouped, other != Survey.NONE, propensity, workflow, other);
  }

  /** The same analysis, with a propensity from elsewhere. */
  public Assumptions with(Propensity other) {
    return new Assumptions(options, clustered, grouped, shifted, other, workflow, survey);
  }

  /** Where the propensity comes from. */
  public enum Propensity {
    CONSTANT,
    GIVEN,
    FITTED
  }

  /** Whether the user fitted the models, and so chose their rows. */
  public boolean modelsGiven() {
    return workflow == null || workflow.modelsGiven;
  }

  /** What one result row is about. */
  public String noun() {
    return options.level() == Level.CLUSTER ? "cluster" : "unit";
  }

  /** What counts towards the size of a calibration. */
  public String draw() {
    return clustered || options.level() == Level.CLUSTER ? "cluster" : "row";
  }

  /** Refuses what is proven only for one model and independent rows. */
  public void requireIndependentSplit(String what, String remedy) {
    if (clustered) {
      throw Refusal.of(
          what + " is not available for people in clusters: its proof needs independent rows,",
          " and members of a cluster are not. " + remedy + ", or set level to 'cluster'.");
    }
    if (options.resampling() != Resampling.SPLIT) {
      throw Refusal.of(
          what + " is not available with resampling " + Text.quote(Text.name(options.resampling())),
          ": its proof needs scores from one model that saw none of them. " + remedy,
          modelsGiven() && options.resampling() == Resampling.OUT_OF_BAG
              ? ", or calibrate on rows that the models were not fitted on."
              : ", or set resampling to 'split'.");
    }
  }
}
