package org.causalband;

import java.util.List;
import java.util.Map;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.population.PopulationInference;
import org.causalband.internal.report.FitSubject;
import org.causalband.internal.report.Report;
import org.causalband.internal.workflow.FittedWorkflow;
import org.causalband.internal.workflow.HostSetup;
import org.causalband.internal.workflow.ModelHost;

/**
 * A fitted workflow whose covariates and models live elsewhere. This is how R and Python run
 * workflows, and it may change in any release; Java programs want {@link CausalBand#fit}.
 */
public final class Plan {
  private final FittedWorkflow workflow;

  private Plan(FittedWorkflow workflow) {
    this.workflow = workflow;
  }

  /** Splits, fits and calibrates; see {@link FittedWorkflow#fit}. */
  public static Plan fit(CausalBand band, PredictionFrame study, HostSetup setup, ModelHost host) {
    return new Plan(FittedWorkflow.fit(band.settings, study, setup, host));
  }

  /** A saved calibration, which must open even if {@code conformalize} would now refuse it. */
  public static Calibration restore(PredictionFrame frame, CalibrationOptions options) {
    return new Calibration(Conformal.read(frame, options));
  }

  /** Whether a calibration's propensity is one constant. */
  public static boolean isRandomized(Calibration calibration) {
    return calibration.rows.assumptions().propensity() == Assumptions.Propensity.CONSTANT;
  }

  /** The workflow's state, for what a host has to ask of it directly. */
  public FittedWorkflow workflow() {
    return workflow;
  }

  /** The calibration that judges new units' two-sided intervals. */
  public Calibration calibration() {
    return new Calibration(workflow.calibration());
  }

  /** New units, with the columns of a study that they have, and as many rows as covariates. */
  public Analysis on(PredictionFrame units, ModelHost host) {
    return new Analysis(workflow.on(units, List.of(), host));
  }

  /** The study's own rows, each judged by models and a calibration that did not see it. */
  public Analysis ownRows(ModelHost host) {
    return new Analysis(workflow.ownRows(host));
  }

  /** See {@link Fit#averageEffect}. */
  public AverageEffect averageEffect(Query query, ModelHost host) {
    return new AverageEffect(PopulationInference.of(workflow, host, true).averageEffect(query));
  }

  /** See {@link Fit#shareAffected}. */
  public ShareAffected shareAffected(Query query, ModelHost host) {
    return new ShareAffected(PopulationInference.of(workflow, host, true).shareAffected(query));
  }

  /** The HTML of {@link Fit#report}; {@code benchmarks} may be null. */
  public String report(
      Query query,
      Captions captions,
      Answer benchmarks,
      Map<String, Column> covariates,
      ModelHost host) {
    return new Report(new FitSubject(workflow, covariates, host), query, captions).html(benchmarks);
  }

  @Override
  public String toString() {
    return workflow.toString();
  }
}
