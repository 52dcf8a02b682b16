package org.causalband.internal.inference;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.Side;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.bounds.CvPlusBound;
import org.causalband.internal.bounds.PacBound;
import org.causalband.internal.bounds.SplitBound;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;
import org.causalband.internal.data.Sides;
import org.causalband.internal.data.Treatment;

/** Sorts units into batches by what is observed and by group, and checks that they fit. */
public final class Batches {
  private static final int FEWEST_SORTED = 10;

  private final CalibrationSet calibration;
  private final CalibrationRows sample;
  private final Question question;
  private final CallDiagnostics diagnostics;

  public Batches(CalibrationSet calibration, Question question, CallDiagnostics diagnostics) {
    this.calibration = calibration;
    this.sample = calibration.sample;
    this.question = question;
    this.diagnostics = diagnostics;
  }

  /**
   * Hands over each batch.
   *
   * @param destination for each unit, its row in the result; null for the same
   */
  public void of(Input given, int[] destination, Consumer<Batch> sink) {
    if (given.size() == 0) {
      return;
    }
    CalibrationOptions options = calibration.options();
    Input units =
        options.level() == Level.UNIT
            ? given
            : Clusters.reduce(given, Clusters.members(given), options);
    requireSame("shift", sample.shift != null, units);
    requireSame("group", sample.group != null, units);
    byte[] treatments = question.outcome() == null ? treatments(units, sample.treatment) : null;
    int[] groups = sample.group == null ? null : groups(units, sample.group);
    for (ObservationPattern pattern : ObservationPattern.values()) {
      int count = pattern.count(treatments, units.size());
      if (count == 0) {
        continue;
      }
      diagnostics.saw(pattern);
      int[] rows = count == units.size() ? null : Rows.withCode(treatments, pattern.treatment());
      int[][] byGroup =
          groups == null
              ? new int[][] {rows}
              : Rows.partition(
                  rows == null ? Rows.all(count) : rows, sample.group.count(), row -> groups[row]);
      Batch[] batches = new Batch[byGroup.length];
      // Each group has its own scores to sort. PAC warns as it goes, so it keeps to this thread.
      Parallel.ranges(
          batches.length,
          question.query().method() == Method.PAC ? batches.length : 1,
          (from, to) -> {
            for (int group = from; group < to; group++) {
              if (byGroup[group] == null || byGroup[group].length > 0) {
                batches[group] = batch(pattern, group, units, byGroup[group], destination);
              }
            }
          });
      Arrays.stream(batches).filter(Objects::nonNull).forEach(sink);
    }
  }

  /** Each unit's treatment, which may be unknown, for a question about effects. */
  public static byte[] treatments(Input units, Treatment treatment) {
    byte[] treatments;
    if (units.has("treated")) {
      treatments = treatment.read(units, true);
    } else {
      treatments = new byte[units.size()];
      Arrays.fill(treatments, Treatment.UNKNOWN);
    }
    Column y = units.has("y") ? units.numbers("y") : null;
    Parallel.ranges(
        y == null ? 0 : treatments.length,
        (from, to) -> {
          boolean anyNew = Rows.count(treatments, Treatment.UNKNOWN, from, to) > 0;
          for (int row = from; anyNew && row < to; row++) {
            if (treatments[row] == Treatment.UNKNOWN && !y.isMissing(row)) {
              String remedy = " Give both 'y' and 'treated', or neither for a new unit.";
              throw units.has("treated")
                  ? units.bad("treated", row, "that row has an outcome." + remedy)
                  : units.bad("y", row, "there is no column 'treated'." + remedy);
            }
          }
        });
    return treatments;
  }

  private Batch batch(
      ObservationPattern pattern, int group, Input units, int[] rows, int[] destination) {
    // A correlation works from each centre and spread, which take both quantiles.
    Side side =
        pattern == ObservationPattern.NEW && question.isCorrelated() ? Side.BOTH : question.side();
    Arm first = pattern == ObservationPattern.OUTCOME ? question.outcome() : Arm.TREATED;
    CounterfactualBound plus =
        pattern.needs(first, question) ? bound(pattern, first, group, side, units) : null;
    CounterfactualBound minus =
        pattern != ObservationPattern.OUTCOME && pattern.needs(Arm.CONTROL, question)
            ? bound(pattern, Arm.CONTROL, group, Sides.mirrored(side), units)
            : null;
    return new Batch(
        pattern,
        plus,
        minus,
        units,
        rows,
        destination,
        calibration.options(),
        question.query().alphaShare());
  }

  private CounterfactualBound bound(
      ObservationPattern pattern, Arm arm, int group, Side side, Input units) {
    CalibrationStratum stratum = calibration.stratum(arm, group);
    if (calibration.rows(arm) == 0) {
      throw Refusal.of(
          "This call needs calibration rows from " + Arms.describe(arm) + ", and there are none.",
          " Calibrate on rows of that arm too.");
    }
    stratum.predictions().require(arm, side);
    String scale = Arms.column(arm, "scale");
    if (stratum.predictions().scale() == null
        && units.has(scale)
        && IntStream.range(0, units.size()).anyMatch(row -> !units.column(scale).isMissing(row))) {
      requireSame(scale, false, units);
    }
    Query query = question.query();
    Population population = pattern.population(query);
    if (query.method() == Method.PAC) {
      requirePac(query);
      warnIfSorted(stratum, query);
      int otherRows = calibration.stratum(arm.other(), group).rows.length;
      return new PacBound(
          stratum, side, population, query, query.delta() * pattern.share(), otherRows);
    }
    return sample.fold == null
        ? new SplitBound(
            stratum,
            side,
            population,
            query.method(),
            question.mostAlpha() * pattern.share(arm, query.alphaShare()))
        : new CvPlusBound(stratum, side, population, query.method());
  }

  private void warnIfSorted(CalibrationStratum stratum, Query query) {
    int[] rows = stratum.rows;
    double[] y = sample.y;
    if (query.seed().isEmpty()
        && rows.length >= FEWEST_SORTED
        && y[rows[0]] != y[rows[rows.length - 1]]) {
      double sign = Math.signum(y[rows[rows.length - 1]] - y[rows[0]]);
      if (IntStream.range(1, rows.length)
          .allMatch(k -> sign * (y[rows[k]] - y[rows[k - 1]]) >= 0)) {
        diagnostics.warn(
            "The calibration rows are sorted by outcome. Method 'pac' takes them in an order that"
                + " must not depend on the outcomes: give it a seed that you have drawn at"
                + " random.");
      }
    }
  }

  private void requirePac(Query query) {
    if (query.maxShift().isPresent() && sample.shift == null) {
      throw new InputException(
          "max_shift limits 'shift', and these units have no target population. Leave it out.");
    }
    calibration
        .assumptions()
        .requireIndependentSplit("method 'pac'", "Use method 'marginal' or 'sharp'");
    if (query.treatedShare().isPresent() && (sample.group != null || sample.shift != null)) {
      throw new InputException(
          "treated_share cannot be used with 'group' or 'shift', since each group and each target"
              + " population has a share of its own. Leave it out; the guarantee does not need"
              + " it.");
    }
  }

  static void requireSame(String name, boolean calibrated, Input units) {
    if (units.has(name) != calibrated) {
      throw Refusal.of(
          "Column '" + name + "' is in " + (calibrated ? Input.CALIBRATION : units.title()),
          " but not in " + (calibrated ? units.title() : Input.CALIBRATION),
          ". Give it in both or in neither.");
    }
  }

  public static int[] groups(Input units, Labels calibrated) {
    Labels labels = units.labels("group");
    int[] known = Labels.positions(labels.levels(), calibrated.levels());
    int[] groups = Rows.take(known, labels.codes());
    for (int row = 0; row < groups.length; row++) {
      if (groups[row] < 0) {
        throw units.bad(
            "group",
            row,
            "the calibration has only the groups "
                + Text.some(calibrated.levels())
                + ". Correct the label, or calibrate on rows of that group too.");
      }
    }
    return groups;
  }
}
