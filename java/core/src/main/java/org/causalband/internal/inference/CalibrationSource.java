package org.causalband.internal.inference;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.causalband.Arm;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.ResultIndex;

/** Units that come with their own predictions, to be judged by one calibration. */
public final class CalibrationSource implements Source {
  private final CalibrationSet calibration;
  private final Input units;
  private final ResultIndex index;

  public CalibrationSource(CalibrationSet calibration, Input units) {
    this.calibration = calibration;
    this.units = units;
    index = ResultIndex.of(units, calibration.options().level());
  }

  @Override
  public ResultIndex index() {
    return index;
  }

  @Override
  public Assumptions assumptions() {
    return calibration.assumptions();
  }

  @Override
  public void batches(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink) {
    requireUnseen(question, diagnostics);
    new Batches(calibration, question, diagnostics).of(units, null, sink);
  }

  /** Refuses units that are among the rows that would judge them. */
  private void requireUnseen(Question question, CallDiagnostics diagnostics) {
    CalibrationRows given = calibration.given;
    boolean ids = given.id != null && units.has("id");
    boolean clusters = given.cluster != null && units.has("cluster");
    if (!ids && !clusters) {
      return;
    }
    byte[] treatments =
        question.outcome() == null ? Batches.treatments(units, given.treatment) : null;
    for (Arm arm : Arm.values()) {
      IntPredicate judged =
          row ->
              (treatments == null
                      ? ObservationPattern.OUTCOME
                      : ObservationPattern.of(treatments[row]))
                  .needs(arm, question);
      List<String> shared = ids ? given.ids().among(units.complete("id"), judged, arm) : List.of();
      if (!shared.isEmpty()) {
        throw Refusal.of(
            "Column 'id' of the units has " + Text.some(shared) + ", also found among the",
            " calibration rows of " + Arms.describe(arm) + " that would judge them. A unit cannot",
            " calibrate itself: remove those rows from one table, or cross-fit.");
      }
      shared =
          clusters
              ? given
                  .clusters()
                  .among(
                      units.column("cluster"),
                      judged.and(row -> !units.column("cluster").isMissing(row)),
                      arm)
              : List.of();
      if (!shared.isEmpty()) {
        diagnostics.warn(
            "The units and the calibration rows of "
                + Arms.describe(arm)
                + " share the cluster labels "
                + Text.some(shared)
                + ". The guarantee is for new clusters only; if these are new, relabel them.");
      }
    }
  }
}
