package org.causalband.internal.report;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.Query;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.population.PopulationInference;
import org.causalband.internal.workflow.HeldOutStudy;

/** The rows that fitted models were calibrated on. */
public record HeldOutSubject(HeldOutStudy study, Map<String, Column> measured) implements Subject {
  @Override
  public Inference inference() {
    return study.ownRows();
  }

  @Override
  public Input units() {
    return study.design.cohort.input;
  }

  @Override
  public byte[] treatments() {
    return study.design.sample.arms;
  }

  @Override
  public CalibrationSet calibration() {
    return study.calibration();
  }

  @Override
  public RowWeights weights() {
    return study.weights();
  }

  @Override
  public double alpha() {
    return study.design.settings.alpha;
  }

  @Override
  public long seed() {
    return study.design.seed;
  }

  @Override
  public String description() {
    return study.toString();
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(study.warnings().stream(), study.checkPropensity(measured).stream())
        .toList();
  }

  @Override
  public Optional<Answer> heldOutOutcomes(Arm arm, Query query) {
    return Optional.of(
        new Inference(inference().source().unweighted())
            .predictOutcome(arm, query.with(Arms.members(arm))));
  }

  @Override
  public Optional<PopulationInference> population() {
    return Optional.of(PopulationInference.of(study, false));
  }

  @Override
  public Optional<Answer> balance() {
    return measured.isEmpty() ? Optional.empty() : Optional.of(study.balance(measured));
  }
}
