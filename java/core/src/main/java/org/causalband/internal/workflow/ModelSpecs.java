package org.causalband.internal.workflow;

import java.util.List;
import org.causalband.Aggregate;
import org.causalband.CalibrationOptions;
import org.causalband.ClusterModel;
import org.causalband.Column;
import org.causalband.Learner;
import org.causalband.Level;
import org.causalband.OutcomeType;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Labels;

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

  ModelSpec outcomeModel(String name, int[] rows, List<Double> levels) {
    boolean binary = options.outcomeType().orElseThrow() == OutcomeType.BINARY && !poolsOutcomes();
    Learner.Target target =
        design.usesQuantiles()
            ? Learner.Target.QUANTILES
            : binary ? Learner.Target.PROBABILITY : Learner.Target.MEAN;
    return spec(
        name,
        true,
        goal(name, target, design.usesQuantiles() ? levels : List.of()),
        -1,
        rows,
        Rows.take(sample.y, rows),
        poolsOutcomes() ? options.aggregate() : null);
  }

  /** A model of one end of effect intervals; {@code level} is NaN for the mean. */
  ModelSpec endModel(String name, int[] rows, double[] ends, double level) {
    Learner.Goal goal =
        Double.isNaN(level)
            ? goal(name, Learner.Target.MEAN, List.of())
            : goal(name, Learner.Target.QUANTILES, List.of(level));
    boolean pooled = options.level() == Level.CLUSTER && sample.isClustered();
    return spec(name, true, goal, -1, rows, ends, pooled ? Aggregate.MEAN : null);
  }

  /**
   * A model of the treatment; of whole clusters, if they were what was treated.
   *
   * @param seedName what the seed follows, so that models to be compared can share one
   */
  ModelSpec propensityModel(String name, String seedName, int[] rows, int without) {
    return spec(
        name,
        false,
        goal(seedName, Learner.Target.PROBABILITY, List.of()),
        without,
        rows,
        Rows.map(rows, row -> sample.arms[row]),
        sample.isClustered() ? Aggregate.MEAN : null);
  }

  /** A classifier of the target population's rows against these of the study. */
  ModelSpec shiftModel(String name, int[] rows) {
    int[] both = Rows.concat(rows, Rows.range(sample.size, sample.size + design.targetRows));
    double[] isTarget = Rows.map(both, row -> row < sample.size ? 0 : 1);
    return spec(
        name, false, goal(name, Learner.Target.PROBABILITY, List.of()), -1, both, isTarget, null);
  }

  private Learner.Goal goal(String name, Learner.Target target, List<Double> levels) {
    return new Learner.Goal(target, levels, new Draws(design.seed, name).below(Integer.MAX_VALUE));
  }

  private ModelSpec spec(
      String name,
      boolean outcome,
      Learner.Goal goal,
      int without,
      int[] rows,
      double[] y,
      Aggregate pooling) {
    int[] pools = pooling == null ? null : design.cohort.pools(rows);
    double[] target =
        pools == null
            ? y
            : Clusters.pool(Column.of(y), Labels.of(Column.of(pools)).members(), pooling);
    return new ModelSpec(
        name, outcome, goal, without, new Task.Covariates(rows, pools), target, pooling);
  }
}
