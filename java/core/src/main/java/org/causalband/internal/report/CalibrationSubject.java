package org.causalband.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Query;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.TrainingRows;
import org.causalband.internal.data.WorkflowSettings;
import org.causalband.internal.inference.Batches;
import org.causalband.internal.inference.CalibrationSource;
import org.causalband.internal.inference.Inference;

/** Units that come with their own predictions, and the calibration that judges them. */
public record CalibrationSubject(
    CalibrationSet calibration, Input units, String description, List<String> warnings)
    implements Subject {
  public CalibrationSubject {
    if (units.size() == 0) {
      throw new InputException("There are no units to report on. Give at least one row.");
    }
  }

  @Override
  public Inference inference() {
    return new Inference(new CalibrationSource(calibration, units));
  }

  @Override
  public byte[] treatments() {
    return Batches.treatments(units, calibration.given.treatment);
  }

  @Override
  public RowWeights weights() {
    return new RowWeights(calibration.given);
  }

  @Override
  public double alpha() {
    return WorkflowSettings.DEFAULT_ALPHA;
  }

  @Override
  public long seed() {
    return 0;
  }

  /** Empty if no unit is in the arm, or if units are calibration rows, which cannot test it. */
  @Override
  public Optional<Answer> heldOutOutcomes(Arm arm, Query query) {
    if (Rows.count(treatments(), arm.ordinal(), 0, units.size()) == 0 || sharesRows()) {
      return Optional.empty();
    }
    return Optional.of(inference().predictOutcome(arm, query.with(Arms.members(arm))));
  }

  private boolean sharesRows() {
    CalibrationRows given = calibration.given;
    int[] places =
        TrainingRows.find(
            List.of(Column.of(given.y), Column.of(given.propensity)),
            List.of(units.numbers("y"), units.numbers("propensity")));
    return Arrays.stream(places).anyMatch(place -> place >= 0);
  }

  @Override
  public Optional<Answer> balance() {
    return Optional.empty();
  }
}
