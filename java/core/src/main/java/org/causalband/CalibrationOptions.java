package org.causalband;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.causalband.internal.Copyable;
import org.causalband.internal.Refusal;

/** How a prediction frame is to be read. Immutable: each {@code with} method returns a copy. */
public final class CalibrationOptions {
  private static final class Fields extends Copyable<Fields> {
    Level level = Level.UNIT;
    Aggregate aggregate = Aggregate.MEAN;
    Resampling resampling = Resampling.SPLIT;
    Score score;
    OutcomeType outcomeType;
    String treatedLevel;
    double clipPropensity;
    double leastOutcome = Double.NEGATIVE_INFINITY;
    double mostOutcome = Double.POSITIVE_INFINITY;
  }

  private final Fields fields;

  private CalibrationOptions(Fields fields) {
    this.fields = fields;
  }

  /** Results for single rows, from a plain split, with nothing clipped. */
  public static CalibrationOptions withDefaults() {
    return new CalibrationOptions(new Fields());
  }

  private CalibrationOptions with(Consumer<Fields> change) {
    return new CalibrationOptions(fields.with(change));
  }

  /** Whether results are for rows or for whole clusters. */
  public CalibrationOptions with(Level level) {
    return with(copy -> copy.level = Objects.requireNonNull(level));
  }

  /** Whether a whole cluster's outcome is its mean or its total. */
  public CalibrationOptions with(Aggregate aggregate) {
    return with(copy -> copy.aggregate = Objects.requireNonNull(aggregate));
  }

  /**
   * How the predictions were made. For CV+ and jackknife+, the frame has a {@code fold} column and
   * out-of-fold predictions, and units have a prediction from each fold, as in {@code mu1_fold3}.
   */
  public CalibrationOptions with(Resampling resampling) {
    return with(copy -> copy.resampling = Objects.requireNonNull(resampling));
  }

  /** Which predictions to use, if the frame has both means and quantiles. */
  public CalibrationOptions with(Score score) {
    return with(copy -> copy.score = Objects.requireNonNull(score));
  }

  /** Whether the outcome is 0 or 1. A frame's outcome is continuous unless this says otherwise. */
  public CalibrationOptions with(OutcomeType outcomeType) {
    return with(copy -> copy.outcomeType = Objects.requireNonNull(outcomeType));
  }

  /** The label of the treated arm, if the treatment is not 0 and 1. */
  public CalibrationOptions withTreatedLevel(String label) {
    return with(copy -> copy.treatedLevel = Objects.requireNonNull(label));
  }

  /** Moves propensities into {@code [limit, 1 - limit]}. Results then guarantee nothing. */
  public CalibrationOptions withClipPropensity(double limit) {
    if (!(limit >= 0 && limit < 0.5)) {
      throw Refusal.of("clip_propensity must be from 0 to below 0.5, but is ", limit, ".");
    }
    return with(copy -> copy.clipPropensity = limit);
  }

  /**
   * The values that a row's outcome can take under either treatment. Intervals are cut to them, and
   * an outcome outside them is refused. Either end may be infinite.
   */
  public CalibrationOptions withOutcomeRange(double least, double most) {
    if (!(least < most)) {
      throw Refusal.of(
          "outcome_range must be the least possible outcome and then the most, but is ",
          least,
          " and ",
          most,
          ". Use infinity for an end without a limit.");
    }
    return with(
        copy -> {
          copy.leastOutcome = least;
          copy.mostOutcome = most;
        });
  }

  /** Whether results are for rows or for whole clusters. */
  public Level level() {
    return fields.level;
  }

  /** Whether a whole cluster's outcome is its mean or its total. */
  public Aggregate aggregate() {
    return fields.aggregate;
  }

  /** How the predictions were made. */
  public Resampling resampling() {
    return fields.resampling;
  }

  /** The predictions to use, if they were named. */
  public Optional<Score> score() {
    return Optional.ofNullable(fields.score);
  }

  /** The type of the outcome, if it was named. */
  public Optional<OutcomeType> outcomeType() {
    return Optional.ofNullable(fields.outcomeType);
  }

  /** The label of the treated arm, if it was named. */
  public Optional<String> treatedLevel() {
    return Optional.ofNullable(fields.treatedLevel);
  }

  /** The limit for propensities; 0 if they are used as given. */
  public double clipPropensity() {
    return fields.clipPropensity;
  }

  /** The least outcome that a row can have; negative infinity unless a range was given. */
  public double leastOutcome() {
    return fields.leastOutcome;
  }

  /** The greatest outcome that a row can have; infinity unless a range was given. */
  public double mostOutcome() {
    return fields.mostOutcome;
  }

  /** These options for a frame whose treatment is 0 and 1. */
  public CalibrationOptions withoutTreatedLevel() {
    return with(copy -> copy.treatedLevel = null);
  }
}
