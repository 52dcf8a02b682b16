package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.NewUnits;
import org.causalband.OutcomeType;
import org.causalband.PredictionFrame;
import org.causalband.Resampling;
import org.causalband.Score;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.Covariates;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Outcome;
import org.causalband.internal.data.WorkflowSettings;

/**
 * A checked, private copy of a study, with its settings resolved. A draw is what a split keeps
 * whole: a cluster if there are any, else a row.
 */
public final class Design {
  static final String STUDY = "the study";

  public final WorkflowSettings settings;
  public final CalibrationOptions options;
  public final long seed;
  public final CalibrationRows sample;
  public final PredictionRows cohort;

  /** Null without survey weights. With them, {@code sample.shift} holds them too. */
  public final SurveyWeights survey;

  final HostSetup setup;
  final int targetRows;
  final Assumptions.Propensity propensity;
  // The rows of each cluster in the order of their labels; null if draws are rows.
  private final int[][] members;

  Design(WorkflowSettings settings, PredictionFrame study, HostSetup setup) {
    this.settings = settings;
    this.setup = setup;
    targetRows = setup.targetRows();
    seed = settings.seed == null ? Draws.freshSeed() : settings.seed;
    Map<String, Column> columns = new LinkedHashMap<>();
    study.columns().forEach((name, column) -> columns.put(name, column.copy()));
    survey = SurveyWeights.of(Input.of(columns, study.size(), STUDY), targetRows);
    if (survey != null) {
      survey.putAsShift(columns, Input.of(columns, study.size(), STUDY));
    }
    Map<String, Column> checked = new LinkedHashMap<>(columns);
    checked.putIfAbsent("propensity", Column.of(Rows.filled(study.size(), 0.5)));
    sample =
        new CalibrationRows(
            Input.of(checked, study.size(), STUDY), settings.options.with(Resampling.SPLIT));
    if (sample.repeatedId() != null) {
      throw new InputException(sample.repeatedId());
    }
    if (columns.containsKey("split") && settings.newUnits != NewUnits.BONFERRONI) {
      throw new InputException(
          "The nested methods make splits of their own, so they cannot use 'split'. Leave it out,"
              + " or set new_units to 'bonferroni'.");
    }
    Outcome.Bounded.ofRows(settings.options).require(Input.of(columns, study.size(), STUDY));
    if (settings.trainByGroup && sample.group == null) {
      throw new InputException(
          "train_by_group fits a model for each group, but there is no 'group'. Give one, or switch"
              + " it off.");
    }
    if (columns.containsKey("split") && settings.options.resampling() == Resampling.OUT_OF_BAG) {
      throw new InputException(
          "resampling 'out-of-bag' trains and calibrates on every row, so it cannot use 'split'."
              + " Leave one out.");
    }
    options = resolve(settings.options, sample.y);
    columns.put("treated", Column.of(Rows.map(Rows.all(sample.size), row -> sample.arms[row])));
    if (sample.group != null) {
      columns.put("group", sample.group.column());
    }
    cohort =
        new PredictionRows(
            Input.of(columns, study.size(), STUDY).withGroups(sample.group), false, options);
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

  private CalibrationOptions resolve(CalibrationOptions given, double[] y) {
    boolean zeroOne = Arrays.stream(y).allMatch(value -> value == 0 || value == 1);
    CalibrationOptions options =
        given
            .withoutTreatedLevel()
            .with(
                given.outcomeType().orElse(zeroOne ? OutcomeType.BINARY : OutcomeType.CONTINUOUS));
    return options.with(
        options.outcomeType().orElseThrow() == OutcomeType.BINARY || !setup.hasQuantiles()
            ? Score.MEAN
            : given.score().orElse(Score.QUANTILE));
  }

  public Assumptions assumptions(boolean shifted) {
    return new Assumptions(
        options,
        options.level() == Level.UNIT && sample.isClustered(),
        sample.group != null,
        survey != null || (shifted && isShifted()),
        propensity,
        settings,
        survey == null ? Assumptions.Survey.NONE : Assumptions.Survey.OWN);
  }

  public Covariates covariates() {
    return setup.covariates();
  }

  boolean isShifted() {
    return sample.shift != null || targetRows > 0;
  }

  boolean usesQuantiles() {
    return options.score().orElseThrow() == Score.QUANTILE;
  }

  public int draws() {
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
    int[] sorted = sorted(draws);
    return members == null
        ? sorted
        : IntStream.of(sorted).flatMap(d -> IntStream.of(members[d])).toArray();
  }

  /** Marking many draws is quicker than sorting them. */
  private int[] sorted(int[] draws) {
    if (draws.length < draws() / 32) {
      return IntStream.of(draws).sorted().toArray();
    }
    byte[] marked = new byte[draws()];
    for (int draw : draws) {
      marked[draw] = 1;
    }
    return Rows.withCode(marked, 1);
  }

  public int[] inArm(int[] rows, Arm arm) {
    return Rows.filter(rows, row -> sample.arms[row] == arm.ordinal());
  }

  ModelSpecs models() {
    return new ModelSpecs(this);
  }

  /** Whether the settings ask for quantiles, and the outcome is one that has them. */
  boolean wantsQuantiles() {
    return settings.options.score().orElse(Score.QUANTILE) == Score.QUANTILE
        && options.outcomeType().orElseThrow() != OutcomeType.BINARY;
  }

  boolean isOutOfBag() {
    return options.resampling() == Resampling.OUT_OF_BAG;
  }
}
