package org.causalband.internal.calibration;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.Resampling;
import org.causalband.Side;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;

/** Checked calibration rows, by arm and group. It is safe to share between threads. */
public final class CalibrationSet {
  /** One row for each draw that is scored: the given rows, or its clusters. */
  public final CalibrationRows sample;

  /** The rows as they were given. */
  public final CalibrationRows given;

  private final CalibrationOptions options;

  private final Overlap overlap;
  // False if folds that are called jackknife+ are too large for its proof.
  private final boolean leavesOneOut;

  private final Map<Arm, CalibrationStratum[]> strata = new EnumMap<>(Arm.class);

  private final List<String> doubts;

  public CalibrationSet(Input input, CalibrationOptions options) {
    this(input, options, true);
  }

  private CalibrationSet(Input input, CalibrationOptions options, boolean checksPropensity) {
    if (input.size() == 0) {
      throw noRows();
    }
    this.options = options;
    given = new CalibrationRows(input, options);
    overlap = Overlap.of(given, input, options);
    sample =
        options.level() == Level.UNIT
            ? given
            : new CalibrationRows(
                Clusters.reduce(input, Clusters.members(input), options), options);
    leavesOneOut =
        options.resampling() != Resampling.JACKKNIFE_PLUS || given.hasOneDrawInEachFold();
    doubts = checksPropensity ? PropensityCheck.ofFrame(given, input) : List.of();
  }

  /** A fit's calibration. The fit checks its propensity itself, since it has the covariates. */
  public static CalibrationSet ofFit(Input input, CalibrationOptions options) {
    return new CalibrationSet(input, options, false);
  }

  /** A calibration of interval outcomes. */
  private CalibrationSet(CalibrationRows sample) {
    this.sample = sample;
    given = sample;
    leavesOneOut = true;
    doubts = List.of();
    options = CalibrationOptions.withDefaults();
    overlap = new Overlap(true, List.of());
  }

  private static InputException noRows() {
    return new InputException(
        "The calibration frame has no rows. Give it rows that the models were not fitted on.");
  }

  public Assumptions assumptions() {
    return new Assumptions(
        leavesOneOut ? options : options.with(Resampling.CV_PLUS),
        sample.isClustered(),
        sample.group != null,
        sample.shift != null,
        overlap.constant() ? Assumptions.Propensity.CONSTANT : Assumptions.Propensity.GIVEN,
        null);
  }

  public int groups() {
    return sample.group == null ? 1 : sample.group.count();
  }

  public int rows(Arm arm) {
    int rows = 0;
    for (CalibrationStratum stratum : strata(arm)) {
      rows += stratum.rows.length;
    }
    return rows;
  }

  public CalibrationStratum stratum(Arm arm, int group) {
    return strata(arm)[group];
  }

  private synchronized CalibrationStratum[] strata(Arm arm) {
    return strata.computeIfAbsent(
        arm,
        unused -> {
          int[] rows = Rows.withCode(sample.arms, arm.ordinal());
          int[][] byGroup = sample.group == null ? new int[][] {rows} : sample.group.split(rows);
          CalibrationStratum[] made = new CalibrationStratum[byGroup.length];
          for (int group = 0; group < made.length; group++) {
            String label = sample.group == null ? null : sample.group.levels().get(group);
            made[group] = new CalibrationStratum(sample, arm, byGroup[group], label);
          }
          return made;
        });
  }

  public static CalibrationSet ofIntervals(Input frame, Side side) {
    if (frame.size() == 0) {
      throw noRows();
    }
    return new CalibrationSet(new CalibrationRows(frame, side));
  }

  public CalibrationOptions options() {
    return options;
  }

  public List<String> warnings() {
    return Stream.concat(overlap.warnings().stream(), doubts.stream()).toList();
  }
}
