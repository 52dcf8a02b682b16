package org.causalband;

import java.util.List;
import java.util.Map;
import org.causalband.internal.population.PopulationInference;
import org.causalband.internal.report.HeldOutSubject;
import org.causalband.internal.report.Report;
import org.causalband.internal.workflow.HeldOutStudy;

/**
 * Held-out rows with the predictions of fitted models that live elsewhere. This is how R and Python
 * run {@code from_models}, and it may change in any release; Java programs want {@link
 * CausalBand#fromModels}.
 */
public final class ModelPlan {
  private final HeldOutStudy study;

  /** Checks and calibrates; see {@link HeldOutStudy}. */
  public ModelPlan(CausalBand band, PredictionFrame study, boolean estimated) {
    this.study = new HeldOutStudy(band.settings, study, estimated);
  }

  /** See {@link HeldOutStudy#outline}. */
  public static HeldOutStudy.Outline outline(CausalBand band, PredictionFrame study) {
    return HeldOutStudy.outline(band.settings, study);
  }

  /** The state, for what a host has to ask of it directly. */
  public HeldOutStudy study() {
    return study;
  }

  /** The calibration that judges new units. */
  public Calibration calibration() {
    return new Calibration(study.calibration());
  }

  /** New units, with the columns of a study that they have, and the models' predictions. */
  public Analysis on(PredictionFrame units) {
    return new Analysis(study.on(units, List.of()));
  }

  /** The held-out rows themselves, each judged by a calibration that it is not in. */
  public Analysis ownRows() {
    return new Analysis(study.ownRows());
  }

  /** See {@link ModelFit#averageEffect}. */
  public AverageEffect averageEffect(Query query) {
    return new AverageEffect(PopulationInference.of(study, true).averageEffect(query));
  }

  /** See {@link ModelFit#shareAffected}. */
  public ShareAffected shareAffected(Query query) {
    return new ShareAffected(PopulationInference.of(study, true).shareAffected(query));
  }

  /** The HTML of {@link ModelFit#report}. */
  public String report(Query query, Captions captions, Map<String, Column> covariates) {
    return new Report(new HeldOutSubject(study, covariates), query, captions).html(null);
  }

  @Override
  public String toString() {
    return study.toString();
  }
}
