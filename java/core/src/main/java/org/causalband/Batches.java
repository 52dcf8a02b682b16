package org.causalband;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/** Sorts units into batches by what is observed and by group, and checks that they fit. */
final class Batches {
  private final Calibration calibration;
  private final Sample sample;
  private final Question question;
  private final Notes notes;

  Batches(Calibration calibration, Question question, Notes notes) {
    this.calibration = calibration;
    this.sample = calibration.sample;
    this.question = question;
    this.notes = notes;
  }

  /**
   * Hands over each batch.
   *
   * @param destination for each unit, its row in the result; null for the same
   */
  void of(Input given, int[] destination, Consumer<Batch> sink) {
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
    byte[] kinds = question.outcome() == null ? kinds(units, sample.treatment) : null;
    int[] groups = sample.group == null ? null : groups(units, sample.group);
    for (Kind kind : Kind.values()) {
      int count =
          kinds != null
              ? Rows.count(kinds, kind.ordinal(), 0, kinds.length)
              : kind == Kind.OUTCOME ? units.size() : 0;
      if (count == 0) {
        continue;
      }
      notes.saw(kind);
      int[] rows = count == units.size() ? null : Rows.withCode(kinds, kind.ordinal());
      int[][] byGroup =
          groups == null
              ? new int[][] {rows}
              : Rows.partition(
                  rows == null ? Rows.all(count) : rows, sample.group.count(), row -> groups[row]);
      for (int group = 0; group < byGroup.length; group++) {
        if (byGroup[group] == null || byGroup[group].length > 0) {
          sink.accept(batch(kind, group, units, byGroup[group], destination));
        }
      }
    }
  }

  /** Each unit's {@link Kind}, for a question about effects. */
  static byte[] kinds(Input units, Treatment treatment) {
    byte[] kinds;
    if (units.has("treated")) {
      kinds = treatment.read(units, true);
    } else {
      kinds = new byte[units.size()];
      Arrays.fill(kinds, Treatment.UNKNOWN);
    }
    Column y = units.has("y") ? units.numbers("y") : null;
    Parallel.ranges(
        y == null ? 0 : kinds.length,
        (from, to) -> {
          boolean anyNew = Rows.count(kinds, Treatment.UNKNOWN, from, to) > 0;
          for (int row = from; anyNew && row < to; row++) {
            if (kinds[row] == Treatment.UNKNOWN && !y.isMissing(row)) {
              String remedy = " Give both 'y' and 'treated', or neither for a new unit.";
              throw units.has("treated")
                  ? units.bad("treated", row, "that row has an outcome." + remedy)
                  : units.bad("y", row, "there is no column 'treated'." + remedy);
            }
          }
        });
    return kinds;
  }

  private Batch batch(Kind kind, int group, Input units, int[] rows, int[] destination) {
    Side side = question.side();
    Arm first = kind == Kind.OUTCOME ? question.outcome() : Arm.TREATED;
    Judge plus = kind.needs(first, question) ? judge(kind, first, group, side, units) : null;
    Judge minus =
        kind != Kind.OUTCOME && kind.needs(Arm.CONTROL, question)
            ? judge(kind, Arm.CONTROL, group, side.mirrored(), units)
            : null;
    return new Batch(kind, plus, minus, units, rows, destination, calibration.options());
  }

  private Judge judge(Kind kind, Arm arm, int group, Side side, Input units) {
    Cell cell = calibration.cell(arm, group);
    if (calibration.rows(arm) == 0) {
      throw InputException.of(
          "This call needs calibration rows from " + arm.describe() + ", and there are none.",
          " Calibrate on rows of that arm too.");
    }
    cell.predictions().require(arm, side);
    String scale = arm.column("scale");
    if (cell.predictions().scale() == null
        && units.has(scale)
        && IntStream.range(0, units.size()).anyMatch(row -> !units.column(scale).isMissing(row))) {
      requireSame(scale, false, units);
    }
    Query query = question.query();
    Population population = kind.population(query);
    if (query.method == Method.PAC) {
      requirePac(query);
      int otherRows = calibration.cell(arm.other(), group).rows.length;
      return new PacJudge(cell, side, population, query, query.delta * kind.share(), otherRows);
    }
    return sample.fold == null
        ? new SplitJudge(cell, side, population, query.method, question.mostAlpha() * kind.share())
        : new FoldJudge(cell, side, population, query.method);
  }

  private void requirePac(Query query) {
    calibration
        .traits()
        .requireIndependentSplit("method 'pac'", "Use method 'marginal' or 'sharp'");
    if (query.treatedShare != null && (sample.group != null || sample.shift != null)) {
      throw new InputException(
          "treated_share cannot be used with 'group' or 'shift', since each group and each target"
              + " population has a share of its own. Leave it out; the guarantee does not need"
              + " it.");
    }
  }

  static void requireSame(String name, boolean calibrated, Input units) {
    if (units.has(name) != calibrated) {
      throw InputException.of(
          "Column '" + name + "' is in " + (calibrated ? Input.CALIBRATION : units.title()),
          " but not in " + (calibrated ? units.title() : Input.CALIBRATION),
          ". Give it in both or in neither.");
    }
  }

  static int[] groups(Input units, Labels calibrated) {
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
