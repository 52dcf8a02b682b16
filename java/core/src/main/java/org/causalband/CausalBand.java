package org.causalband;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.causalband.internal.Check;
import org.causalband.internal.data.WorkflowSettings;

/**
 * The settings of a workflow that splits raw data, fits models and calibrates them. Immutable: each
 * {@code with} method returns a copy.
 *
 * <pre>{@code
 * Fit fit = CausalBand.withDefaults().withOutcomeModel(forest).withPropensityModel(logistic)
 *     .withSeed(1).fit(Study.of(x).withOutcome(y, treated));
 * Intervals effects = fit.predictEffect();
 * }</pre>
 */
public final class CausalBand {
  final WorkflowSettings settings;

  private CausalBand(WorkflowSettings settings) {
    this.settings = settings;
  }

  /**
   * Settings that fit quantile models on 75% of each arm, calibrate on the rest, and give 90%
   * intervals. There are no default learners, so {@link #fit} needs you to name them.
   */
  public static CausalBand withDefaults() {
    return new CausalBand(new WorkflowSettings());
  }

  private CausalBand with(Consumer<WorkflowSettings> change) {
    return new CausalBand(settings.with(change));
  }

  /** The learner for outcomes, and for the ends of nested intervals. */
  public CausalBand withOutcomeModel(Learner learner) {
    return withOutcomeModels(List.of(learner));
  }

  /** An ensemble for outcomes: an average of these learners, weighted by their held-out loss. */
  public CausalBand withOutcomeModels(List<? extends Learner> learners) {
    return with(copy -> copy.outcomeModels = List.copyOf(learners));
  }

  /** The learner for the propensity and for a target's density ratio, unless they are known. */
  public CausalBand withPropensityModel(Learner learner) {
    return withPropensityModels(List.of(learner));
  }

  /** An ensemble for the propensity: a logistic regression on these learners' held-out logits. */
  public CausalBand withPropensityModels(List<? extends Learner> learners) {
    return with(copy -> copy.propensityModels = List.copyOf(learners));
  }

  /**
   * Has benchmarks of gamma refit only this one of the propensity learners, counted from 1. One
   * without randomness is quicker, and adds no noise of its own to the benchmarks.
   */
  public CausalBand withBenchmarkLearner(int place) {
    return with(copy -> copy.benchmarkLearner = Check.atLeast("benchmark_learner", place, 1));
  }

  /** Whether each group gets outcome models of its own, trained on its rows alone. */
  public CausalBand withTrainByGroup(boolean byGroup) {
    return with(copy -> copy.trainByGroup = byGroup);
  }

  /**
   * Replaces all the calibration options at once, including the level, score and resampling. An
   * outcome of only 0 and 1 is taken to be binary unless the options say that it is continuous.
   */
  public CausalBand with(CalibrationOptions options) {
    return with(copy -> copy.options = Objects.requireNonNull(options));
  }

  /** Whether the outcome model predicts quantiles or the mean. */
  public CausalBand with(Score score) {
    return with(settings.options.with(score));
  }

  /** How rows are shared between fitting and calibrating. */
  public CausalBand with(Resampling resampling) {
    return with(settings.options.with(resampling));
  }

  /** Whether results are for rows or for whole clusters. */
  public CausalBand with(Level level) {
    return with(settings.options.with(level));
  }

  /** The values that the outcome can take; see {@link CalibrationOptions#withOutcomeRange}. */
  public CausalBand withOutcomeRange(double least, double most) {
    return with(settings.options.withOutcomeRange(least, most));
  }

  /** How effects are bounded for units without an observed outcome. */
  public CausalBand with(NewUnits newUnits) {
    return with(copy -> copy.newUnits = Objects.requireNonNull(newUnits));
  }

  /** How a whole cluster's outcome is predicted. */
  public CausalBand with(ClusterModel clusterModel) {
    return with(copy -> copy.clusterModel = Objects.requireNonNull(clusterModel));
  }

  /**
   * The default probability that an interval may miss, which is 0.1 unless it is set. The quantile
   * models are fitted to suit it, but queries at any other alpha are valid too.
   */
  public CausalBand withAlpha(double alpha) {
    return with(copy -> copy.alpha = Check.LEVEL.argument("alpha", alpha));
  }

  /** The number of folds of CV+; 10 by default. */
  public CausalBand withFolds(int folds) {
    return with(copy -> copy.folds = Check.atLeast("folds", folds, 2));
  }

  /** The share of each arm that a split trains on; 0.75 by default. */
  public CausalBand withTrainShare(double share) {
    return with(copy -> copy.trainShare = Check.LEVEL.argument("train_share", share));
  }

  /**
   * The number of each arm's rows that a split calibrates on, in place of a training share. If
   * there are clusters, it is the number of clusters.
   */
  public CausalBand withCalibrationSize(int size) {
    return with(copy -> copy.calibrationSize = Check.atLeast("calibration_size", size, 1));
  }

  /** The share of alpha that the exact nested method spends on its first stage; 0.5 by default. */
  public CausalBand withNestedShare(double share) {
    return with(copy -> copy.nestedShare = Check.LEVEL.argument("nested_share", share));
  }

  /** The seed of the split and of the models. One seed gives one split in Java, R and Python. */
  public CausalBand withSeed(long seed) {
    return with(copy -> copy.seed = seed);
  }

  /**
   * Splits the study, fits the models and calibrates them.
   *
   * @throws InputException if the study is not fit for these settings, or a learner fails
   */
  public Fit fit(Study study) {
    return new Fit(this, study);
  }

  /**
   * Calibrates models that are already fitted, and fits nothing. Of these settings, it uses only
   * alpha and the calibration options.
   *
   * @param heldOut rows that the models have not seen
   * @throws InputException if the rows are not fit for these settings, or were the models' own
   */
  public ModelFit fromModels(FittedModels models, Study heldOut) {
    return new ModelFit(this, models, heldOut);
  }
}
