package org.causalband;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.Learner.Goal;
import org.causalband.Learner.Target;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;

/**
 * A checked, private copy of a study, with its settings resolved. A draw is what a split keeps
 * whole: a cluster if there are any, else a row.
 */
final class Design {
  private static final String STUDY = "the study";

  final CausalBand settings;
  final CalibrationOptions options;
  final long seed;
  final CalibrationRows sample;
  final PredictionRows cohort;
  final int targetRows;
  final Assumptions.Propensity propensity;
  // The rows of each cluster in the order of their labels; null if draws are rows.
  private final int[][] members;

  Design(CausalBand settings, PredictionFrame study, int targetRows) {
    this.settings = settings;
    this.targetRows = targetRows;
    seed = settings.seed == null ? Draws.freshSeed() : settings.seed;
    Map<String, Column> columns = new LinkedHashMap<>();
    study.columns().forEach((name, column) -> columns.put(name, column.copy()));
    Map<String, Column> checked = new LinkedHashMap<>(columns);
    checked.putIfAbsent("propensity", Column.of(Rows.filled(study.size(), 0.5)));
    sample =
        new CalibrationRows(
            new Input(new PredictionFrame(checked, study.size()), STUDY),
            settings.options.with(Resampling.SPLIT));
    if (sample.repeatedId() != null) {
      throw new InputException(sample.repeatedId());
    }
    if (columns.containsKey("split") && settings.newUnits != NewUnits.BONFERRONI) {
      throw new InputException(
          "The nested methods make splits of their own, so they cannot use 'split'. Leave it out,"
              + " or set new_units to 'bonferroni'.");
    }
    options = resolve(settings.options, sample.y);
    columns.put("treated", Column.of(Rows.map(Rows.all(sample.size), row -> sample.arms[row])));
    if (sample.group != null) {
      columns.put("group", sample.group.closedColumn());
    }
    cohort =
        new PredictionRows(
            new Input(new PredictionFrame(columns, study.size()), STUDY), false, options);
    members = sample.cluster == null ? null : sample.cluster.split(Rows.all(sample.size));
    boolean constant = Arrays.stream(sample.propensity).allMatch(e -> e == sample.propensity[0]);
    propensity =
        !columns.containsKey("propensity")
            ? Assumptions.Propensity.FITTED
            : constant ? Assumptions.Propensity.CONSTANT : Assumptions.Propensity.GIVEN;
    if (targetRows > 0 && (sample.shift != null || sample.cluster != null)) {
      throw new InputException(
          sample.shift != null
              ? "Both 'shift' and 'target' describe the target population. Give one of them."
              : "A density ratio cannot be fitted from 'target' for clusters, since its rows are"
                  + " people. Give each cluster's density ratio as 'shift'.");
    }
  }

  private static CalibrationOptions resolve(CalibrationOptions given, double[] y) {
    boolean zeroOne = Arrays.stream(y).allMatch(value -> value == 0 || value == 1);
    CalibrationOptions options =
        given
            .unlabelled()
            .with(
                given.outcomeType().orElse(zeroOne ? OutcomeType.BINARY : OutcomeType.CONTINUOUS));
    return options.with(
        options.outcomeType().orElseThrow() == OutcomeType.BINARY
            ? Score.MEAN
            : given.score().orElse(Score.QUANTILE));
  }

  Assumptions assumptions(boolean shifted) {
    return new Assumptions(
        options,
        options.level() == Level.UNIT && sample.isClustered(),
        sample.group != null,
        shifted && isShifted(),
        propensity,
        settings);
  }

  boolean isShifted() {
    return sample.shift != null || targetRows > 0;
  }

  boolean usesQuantiles() {
    return options.score().orElseThrow() == Score.QUANTILE;
  }

  int draws() {
    return members == null ? sample.size : members.length;
  }

  String drawNoun() {
    return members == null ? "row" : "cluster";
  }

  int[] members(int draw) {
    return members == null ? new int[] {draw} : members[draw];
  }

  int firstRow(int draw) {
    return members == null ? draw : members[draw][0];
  }

  /** The rows of these draws, in an order that does not depend on the draws' order. */
  int[] rows(int[] draws) {
    IntStream sorted = IntStream.of(draws).sorted();
    return (members == null ? sorted : sorted.flatMap(d -> IntStream.of(members[d]))).toArray();
  }

  int[] inArm(int[] rows, Arm arm) {
    return Rows.filter(rows, row -> sample.arms[row] == arm.ordinal());
  }

  /** Whether results for whole clusters come from a model of cluster summaries. */
  private boolean poolsOutcomes() {
    return options.level() == Level.CLUSTER
        && sample.isClustered()
        && settings.clusterModel == ClusterModel.SUMMARIES;
  }

  ModelSpec outcomeModel(String name, int[] rows, List<Double> levels) {
    boolean binary = options.outcomeType().orElseThrow() == OutcomeType.BINARY && !poolsOutcomes();
    Target target = usesQuantiles() ? Target.QUANTILES : binary ? Target.PROBABILITY : Target.MEAN;
    return estimator(
        name,
        true,
        goal(name, target, usesQuantiles() ? levels : List.of()),
        -1,
        rows,
        Rows.take(sample.y, rows),
        poolsOutcomes() ? options.aggregate() : null);
  }

  /** A model of one end of effect intervals; {@code level} is NaN for the mean. */
  ModelSpec endModel(String name, int[] rows, double[] ends, double level) {
    Goal goal =
        Double.isNaN(level)
            ? goal(name, Target.MEAN, List.of())
            : goal(name, Target.QUANTILES, List.of(level));
    boolean pooled = options.level() == Level.CLUSTER && sample.isClustered();
    return estimator(name, true, goal, -1, rows, ends, pooled ? Aggregate.MEAN : null);
  }

  /**
   * A model of the treatment; of whole clusters, if they were what was treated.
   *
   * @param seedName what the seed follows, so that models to be compared can share one
   */
  ModelSpec propensityModel(String name, String seedName, int[] rows, int without) {
    return estimator(
        name,
        false,
        goal(seedName, Target.PROBABILITY, List.of()),
        without,
        rows,
        Rows.map(rows, row -> sample.arms[row]),
        sample.isClustered() ? Aggregate.MEAN : null);
  }

  /** A classifier of the target population's rows against these of the study. */
  ModelSpec shiftModel(String name, int[] rows) {
    int[] both = Rows.concat(rows, Rows.range(sample.size, sample.size + targetRows));
    double[] isTarget = Rows.map(both, row -> row < sample.size ? 0 : 1);
    return estimator(
        name, false, goal(name, Target.PROBABILITY, List.of()), -1, both, isTarget, null);
  }

  private Goal goal(String name, Target target, List<Double> levels) {
    return new Goal(target, levels, new Draws(seed, name).below(Integer.MAX_VALUE));
  }

  private ModelSpec estimator(
      String name,
      boolean outcome,
      Goal goal,
      int without,
      int[] rows,
      double[] y,
      Aggregate pooling) {
    int[] pools = pooling == null ? null : cohort.pools(rows);
    double[] target =
        pools == null
            ? y
            : Clusters.pool(Column.of(y), Labels.of(Column.of(pools)).members(), pooling);
    return new ModelSpec(
        name, outcome, goal, without, new Task.Covariates(rows, pools), target, pooling);
  }
}
