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
  final CalibrationRows sample;

  private final CalibrationRows given;
  private final CalibrationOptions options;
  private final Overlap overlap;
  private final Map<Arm, CalibrationStratum[]> strata = new EnumMap<>(Arm.class);
  private final Map<String, IdIndex> seen = new LinkedHashMap<>();

  Calibration(Input input, CalibrationOptions options) {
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
  }

  /** A calibration of interval outcomes. */
  Calibration(CalibrationRows sample) {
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
    ResultIndex index = ResultIndex.of(input, options.level());
    return new Source() {
      @Override
      public ResultIndex index() {
        return index;
      }

      @Override
      public Assumptions assumptions() {
        return Calibration.this.assumptions();
      }

      @Override
      public void batches(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink) {
        requireUnseen(input, question, diagnostics);
        new Batches(Calibration.this, question, diagnostics).of(input, null, sink);
      }
    };
  }

  @Override
  public Table summary() {
    return Summaries.of(this, assumptions());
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

  Assumptions assumptions() {
    return new Assumptions(
        options,
        sample.isClustered(),
        sample.group != null,
        sample.shift != null,
        overlap.constant() ? Assumptions.Propensity.CONSTANT : Assumptions.Propensity.GIVEN,
        null);
  }

  int groups() {
    return sample.group == null ? 1 : sample.group.count();
  }

  int rows(Arm arm) {
    int rows = 0;
    for (CalibrationStratum stratum : strata(arm)) {
      rows += stratum.rows.length;
    }
    return rows;
  }

  CalibrationStratum stratum(Arm arm, int group) {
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

  /** Refuses units that are among the rows that would judge them. */
  private void requireUnseen(Input units, Question question, CallDiagnostics diagnostics) {
    boolean ids = given.id != null && units.has("id");
    boolean clusters = given.cluster != null && units.has("cluster");
    if (!ids && !clusters) {
      return;
    }
    byte[] patterns = question.outcome() == null ? Batches.patterns(units, given.treatment) : null;
    for (Arm arm : Arm.values()) {
      IntPredicate judged =
          row ->
              (patterns == null
                      ? ObservationPattern.OUTCOME
                      : ObservationPattern.values()[patterns[row]])
                  .needs(arm, question);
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
        diagnostics.warn(
            "The units and the calibration rows of "
                + arm.describe()
                + " share the cluster labels "
                + Text.some(shared)
                + ". The guarantee is for new clusters only; if these are new, relabel them.");
      }
    }
  }

  private synchronized IdIndex seen(String name, Column column, Arm arm) {
    return seen.computeIfAbsent(
        arm.column(name), unused -> new IdIndex(column, Rows.withCode(given.arms, arm.ordinal())));
  }
}
