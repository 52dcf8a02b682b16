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
import org.causalband.internal.data.Covariates;
import org.causalband.internal.data.Input;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.population.PopulationInference;
import org.causalband.internal.workflow.FittedWorkflow;
import org.causalband.internal.workflow.ModelHost;

/** A fit's own rows. */
public final class FitSubject implements Subject {
  private final FittedWorkflow fit;
  private final Map<String, Column> covariates;
  private final ModelHost host;
  private final Answer balance;

  public FitSubject(FittedWorkflow fit, Map<String, Column> covariates, ModelHost host) {
    this.fit = fit;
    this.covariates = covariates;
    this.host = host;
    balance = fit.weighting(host).balance(covariates);
  }

  @Override
  public Inference inference() {
    return fit.ownRows(host);
  }

  @Override
  public Optional<PopulationInference> population() {
    return Optional.of(PopulationInference.of(fit, host, false));
  }

  @Override
  public Input units() {
    return fit.design.cohort.input;
  }

  @Override
  public byte[] treatments() {
    return fit.design.sample.arms;
  }

  @Override
  public CalibrationSet calibration() {
    return fit.calibration();
  }

  @Override
  public RowWeights weights() {
    return fit.weighting(host).rows();
  }

  @Override
  public double alpha() {
    return fit.design.settings.alpha;
  }

  @Override
  public long seed() {
    return fit.seed();
  }

  @Override
  public String description() {
    return fit.toString();
  }

  /** The check on all rows has more to go on than the one that the fit made, and so comes first. */
  @Override
  public List<String> warnings() {
    List<String> doubts =
        balance.warnings().isEmpty()
            ? fit.weighting(host).warnings(covariates)
            : balance.warnings();
    return Stream.concat(fit.warnings().stream(), doubts.stream()).toList();
  }

  @Override
  public Optional<Answer> heldOutOutcomes(Arm arm, Query query) {
    return Optional.of(
        new Inference(fit.someOwnRows(host).source().unweighted())
            .predictOutcome(arm, query.with(Arms.members(arm))));
  }

  @Override
  public Optional<Answer> balance() {
    return covariates.isEmpty() ? Optional.empty() : Optional.of(balance);
  }

  @Override
  public Optional<Covariates> covariates() {
    return Optional.of(fit.design.covariates());
  }

  @Override
  public int[] checkedRows() {
    return fit.checkedRows();
  }
}
