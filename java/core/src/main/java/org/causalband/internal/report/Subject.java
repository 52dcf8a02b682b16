package org.causalband.internal.report;

import java.util.List;
import java.util.Optional;
import org.causalband.Arm;
import org.causalband.Query;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Covariates;
import org.causalband.internal.data.Input;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.population.PopulationInference;

/** What a report is about: some units, and the calibration or the fit that judges them. */
public interface Subject {
  /** Answers questions about the units. */
  Inference inference();

  /** The population, with groups pooled; empty without predictions for both arms. */
  default Optional<PopulationInference> population() {
    return Optional.empty();
  }

  /** The units' own columns, of {@code cluster}, {@code group} and {@code shift}. */
  Input units();

  /** Each unit's arm, or {@code Treatment.UNKNOWN}. */
  byte[] treatments();

  /** The calibration that is described; for a cross-fit, the first. */
  CalibrationSet calibration();

  /** The weights of all the rows that calibrate, over every cross-fit. */
  RowWeights weights();

  double alpha();

  /** The seed of a selection's pruning. */
  long seed();

  /** A sentence without its full stop, from which the analysis can be repeated. */
  String description();

  List<String> warnings();

  /**
   * Intervals for the arm's own outcome, by models and rows that did not see the unit; or empty.
   */
  Optional<Answer> heldOutOutcomes(Arm arm, Query query);

  /** As {@code Fit.balance}; empty without covariates. */
  Optional<Answer> balance();

  /** How the covariates were read, if that is known. */
  default Optional<Covariates> covariates() {
    return Optional.empty();
  }

  /** The rows, in order, that {@link #heldOutOutcomes} has intervals for. */
  default int[] checkedRows() {
    return Rows.all(units().size());
  }
}
