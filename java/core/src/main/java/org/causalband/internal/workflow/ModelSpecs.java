package org.causalband.internal.workflow;

import java.util.List;
import org.causalband.Aggregate;
import org.causalband.CalibrationOptions;
import org.causalband.ClusterModel;
import org.causalband.InputException;
import org.causalband.Learner;
import org.causalband.Level;
import org.causalband.OutcomeType;
import org.causalband.Resampling;
import org.causalband.internal.Draws;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.CalibrationRows;

/** Says what each of a workflow's models is to be fitted on, and to predict. */
final class ModelSpecs {
  private final Design design;
  private final CalibrationRows sample;
  private final CalibrationOptions options;

  ModelSpecs(Design design) {
    this.design = design;
    sample = design.sample;
    options = design.options;
  }

  /** Whether results for whole clusters come from a model of cluster summaries. */
  private boolean poolsOutcomes() {
    return options.level() == Level.CLUSTER
        && sample.isClustered()
        && design.settings.clusterModel == ClusterModel.SUMMARIES;
  }

  Model outcomeModel(String name, int[] rows, List<Double> levels) {
    boolean binary = options.outcomeType().orElseThrow() == OutcomeType.BINARY && !poolsOutcomes();
    Learner.Target target =
        design.usesQuantiles()
            ? Learner.Target.QUANTILES
            : binary ? Learner.Target.PROBABILITY : Learner.Target.MEAN;
    Training training =
        new Training(
            design,
            name,
            true,
            goal(name, target, design.usesQuantiles() ? levels : List.of()),
            -1,
            rows,
            Rows.take(sample.y, rows),
            poolsOutcomes() ? options.aggregate() : null);
    if (options.resampling() == Resampling.OUT_OF_BAG) {
      requireForests(training);
    }
    return design.settings.trainByGroup
        ? new GroupModels(training, part -> model(part, null))
        : model(training, null);
  }

  /** A model of one end of effect intervals; {@code level} is NaN for the mean. */
  Model endModel(String name, int[] rows, double[] ends, double level) {
    Learner.Goal goal =
        Double.isNaN(level)
            ? goal(name, Learner.Target.MEAN, List.of())
            : goal(name, Learner.Target.QUANTILES, List.of(level));
    boolean pooled = options.level() == Level.CLUSTER && sample.isClustered();
    return model(
        new Training(design, name, true, goal, -1, rows, ends, pooled ? Aggregate.MEAN : null),
        null);
  }

  /** A model of the treatment; of whole clusters, if they were what was treated. */
  Model propensityModel(String name, int[] rows) {
    return model(treatment(name, name, rows, -1), null);
  }

  /**
   * The same for a benchmark of gamma.
   *
   * @param seedName what the seed follows, so that models to be compared can share one
   * @param like a model whose weights an ensemble is to share, for the same reason; or null
   */
  Model benchmarkModel(String name, String seedName, int[] rows, int without, Model like) {
    Training training = treatment(name, seedName, rows, without);
    int chosen = design.settings.benchmarkLearner;
    if (chosen > training.learners().size()) {
      throw Refusal.of(
          "The benchmarks are to refit propensity learner ",
          chosen,
          ", but there are only ",
          training.learners().size(),
          ". Choose one of those.");
    }
    return chosen > 0 ? new ModelSpec(training, chosen - 1) : model(training, like);
  }

  private Training treatment(String name, String seedName, int[] rows, int without) {
    return new Training(
        design,
        name,
        false,
        goal(seedName, Learner.Target.PROBABILITY, List.of()),
        without,
        rows,
        Rows.map(rows, row -> sample.arms[row]),
        sample.isClustered() ? Aggregate.MEAN : null);
  }

  /** A classifier of the target population's rows against these of the study. */
  Model shiftModel(String name, int[] rows) {
    int[] both = Rows.concat(rows, Rows.range(sample.size, sample.size + design.targetRows));
    double[] isTarget = Rows.map(both, row -> row < sample.size ? 0 : 1);
    return model(
        new Training(
            design,
            name,
            false,
            goal(name, Learner.Target.PROBABILITY, List.of()),
            -1,
            both,
            isTarget,
            null),
        null);
  }

  private Learner.Goal goal(String name, Learner.Target target, List<Double> levels) {
    return new Learner.Goal(target, levels, new Draws(design.seed, name).below(Integer.MAX_VALUE));
  }

  private static Model model(Training training, Model like) {
    return training.learners().size() == 1 || training.hasNothingToLearn()
        ? new ModelSpec(training, 0)
        : new Ensemble(training, like instanceof Ensemble leader ? leader : null);
  }

  private static void requireForests(Training training) {
    if (training.learners().contains(HostSetup.Bagging.NOTHING)) {
      throw new InputException(
          "resampling 'out-of-bag' needs a forest whose trees each leave out some rows, and the"
              + " outcome model is not one. Use the default model, a ranger, grf or scikit-learn"
              + " forest, or resampling 'cv+', which works with any learner.");
    }
    if (training.isClustered() && training.learners().contains(HostSetup.Bagging.ROWS)) {
      throw new InputException(
          "resampling 'out-of-bag' needs trees that leave out whole clusters, and this forest"
              + " leaves out single rows, so each row would be predicted from its own cluster. Set"
              + " resampling to 'cv+', or use the default model or grf.");
    }
  }
}
