package org.causalband;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * Held-out rows, ready to judge new units. Made by {@link Conformal#conformalize}.
 *
 * <p>It owns a copy of what it needs and is safe to share between threads. Each arm and side is
 * sorted by the first call that needs it, and that sort serves every later alpha and gamma.
 */
public final class Calibration extends Predictor<PredictionFrame> {
  /** One row for each draw that is scored: the given rows, or its clusters. */
  final Sample sample;

  private final Sample given;
  private final CalibrationOptions options;
  private final Overlap overlap;
  private final Map<Arm, Cell[]> cells = new EnumMap<>(Arm.class);
  private final Map<String, Seen> seen = new LinkedHashMap<>();

  Calibration(Input input, CalibrationOptions options) {
    if (input.size() == 0) {
      throw noRows();
    }
    this.options = options;
    given = new Sample(input, options);
    overlap = Overlap.of(given, input, options);
    sample =
        options.level() == Level.UNIT
            ? given
            : new Sample(Clusters.reduce(input, Clusters.members(input), options), options);
  }

  /** A calibration of interval outcomes. */
  Calibration(Sample sample) {
    this.sample = sample;
    given = sample;
    options = CalibrationOptions.withDefaults();
    overlap = new Overlap(true, List.of());
  }

  static InputException noRows() {
    return new InputException(
        "The calibration frame has no rows. Give it rows that the models were not fitted on.");
  }

  @Override
  public Analysis on(PredictionFrame units) {
    return new Analysis(source(units));
  }

  Source source(PredictionFrame units) {
    Input input = new Input(units, Input.UNITS);
    Roster roster = Roster.of(input, options.level());
    return new Source() {
      @Override
      public Roster roster() {
        return roster;
      }

      @Override
      public Traits traits() {
        return Calibration.this.traits();
      }

      @Override
      public void batches(Question question, Notes notes, Consumer<Batch> sink) {
        requireUnseen(input, question, notes);
        new Batches(Calibration.this, question, notes).of(input, null, sink);
      }
    };
  }

  @Override
  public Table summary() {
    return Summaries.of(this, traits());
  }

  @Override
  public Table overlap() {
    return Summaries.histogram(sample);
  }

  /** What looked doubtful in the frame, such as a propensity that may be flipped. */
  public List<String> warnings() {
    return overlap.warnings();
  }

  /** The options that the frame was read with. */
  public CalibrationOptions options() {
    return options;
  }

  /** A copy of the values in use. With {@link #options} it gives this calibration again. */
  public PredictionFrame frame() {
    Map<String, Column> copy = new LinkedHashMap<>();
    given.frame().columns().forEach((name, column) -> copy.put(name, column.copy()));
    return new PredictionFrame(copy, given.size);
  }

  @Override
  public String toString() {
    return "Calibration on "
        + Text.count(rows(Arm.CONTROL), "control row")
        + " and "
        + Text.count(rows(Arm.TREATED), "treated row");
  }

  Traits traits() {
    return new Traits(
        options,
        sample.isClustered(),
        sample.group != null,
        sample.shift != null,
        overlap.constant() ? Traits.Propensity.CONSTANT : Traits.Propensity.GIVEN,
        null);
  }

  int groups() {
    return sample.group == null ? 1 : sample.group.count();
  }

  int rows(Arm arm) {
    int rows = 0;
    for (Cell cell : cells(arm)) {
      rows += cell.rows.length;
    }
    return rows;
  }

  Cell cell(Arm arm, int group) {
    return cells(arm)[group];
  }

  private synchronized Cell[] cells(Arm arm) {
    return cells.computeIfAbsent(
        arm,
        unused -> {
          int[] rows = Rows.withCode(sample.arms, arm.ordinal());
          int[][] byGroup = sample.group == null ? new int[][] {rows} : sample.group.split(rows);
          Cell[] made = new Cell[byGroup.length];
          for (int group = 0; group < made.length; group++) {
            String label = sample.group == null ? null : sample.group.levels().get(group);
            made[group] = new Cell(sample, arm, byGroup[group], label);
          }
          return made;
        });
  }

  /** Refuses units that are among the rows that would judge them. */
  private void requireUnseen(Input units, Question question, Notes notes) {
    boolean ids = given.id != null && units.has("id");
    boolean clusters = given.cluster != null && units.has("cluster");
    if (!ids && !clusters) {
      return;
    }
    byte[] kinds = question.outcome() == null ? Batches.kinds(units, given.treatment) : null;
    for (Arm arm : Arm.values()) {
      IntPredicate judged =
          row -> (kinds == null ? Kind.OUTCOME : Kind.values()[kinds[row]]).needs(arm, question);
      List<String> shared =
          ids ? seen("id", given.id, arm).among(units.complete("id"), judged) : List.of();
      if (!shared.isEmpty()) {
        throw InputException.of(
            "Column 'id' of the units has " + Text.some(shared) + ", also found among the",
            " calibration rows of " + arm.describe() + " that would judge them. A unit cannot",
            " calibrate itself: remove those rows from one table, or cross-fit.");
      }
      shared =
          clusters
              ? seen("cluster", given.cluster.column(), arm).among(units.column("cluster"), judged)
              : List.of();
      if (!shared.isEmpty()) {
        notes.warn(
            "The units and the calibration rows of "
                + arm.describe()
                + " share the cluster labels "
                + Text.some(shared)
                + ". The guarantee is for new clusters only; if these are new, relabel them.");
      }
    }
  }

  private synchronized Seen seen(String name, Column column, Arm arm) {
    return seen.computeIfAbsent(
        arm.column(name), unused -> new Seen(column, Rows.withCode(given.arms, arm.ordinal())));
  }
}
