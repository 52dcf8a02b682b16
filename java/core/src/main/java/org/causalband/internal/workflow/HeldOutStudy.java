package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.PredictionFrame;
import org.causalband.Resampling;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assignment;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.Balance;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.PropensityCheck;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Covariates;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.MissingCodes;
import org.causalband.internal.data.ResultIndex;
import org.causalband.internal.data.WorkflowSettings;
import org.causalband.internal.inference.Batch;
import org.causalband.internal.inference.Batches;
import org.causalband.internal.inference.CallDiagnostics;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.inference.Question;
import org.causalband.internal.inference.Source;
import org.causalband.internal.inference.Summaries;

/**
 * Rows with both arms' predictions from models that the user fitted on other rows. All of them
 * calibrate, and all can be judged, since a row's effect needs only the other arm's calibration.
 */
public final class HeldOutStudy {
  private static final int FOLDS = 10;
  private static final HostSetup NO_LEARNERS =
      new HostSetup(0, true, List.of(), List.of(), Covariates.UNKNOWN);

  public final Design design;

  /** As the design's, but each arm's score goes by its predictions. */
  public final CalibrationOptions options;

  private final Map<String, Column> predictions;
  private final Map<Boolean, CalibrationSet> calibrations = new HashMap<>();
  private final List<String> doubts;
  private final boolean estimated;

  /**
   * Checks and calibrates.
   *
   * @param study the columns of a study, with its {@code propensity} and each arm's predictions
   * @param estimated whether a model gave that propensity
   */
  public HeldOutStudy(WorkflowSettings settings, PredictionFrame study, boolean estimated) {
    this.estimated = estimated;
    // First, so that a missing prediction is blamed on its model.
    predictions =
        study.size() == 0 ? Map.of() : GivenPredictions.read(new Input(study, Design.STUDY));
    design = design(settings, study);
    design.cohort.input.column("propensity");
    options =
        settings.options.withoutTreatedLevel().with(design.options.outcomeType().orElseThrow());
    doubts = GivenPredictions.check(design.sample, predictions);
    calibration(true);
  }

  /**
   * What a host has to know before it runs the models.
   *
   * @param treated each row's arm, as 0 or 1
   * @param levels the levels to ask of a model that gives any quantile
   */
  public record Outline(double[] treated, double[] levels) {}

  /** Checks a study that has no predictions yet. */
  public static Outline outline(WorkflowSettings settings, PredictionFrame study) {
    byte[] arms = design(settings, study).sample.arms;
    return new Outline(
        Rows.map(Rows.all(arms.length), row -> arms[row]),
        new double[] {settings.alpha / 2, 1 - settings.alpha / 2});
  }

  private static Design design(WorkflowSettings settings, PredictionFrame study) {
    if (settings.options.resampling().hasFolds()) {
      throw new InputException(
          "Models that are already fitted cannot be refitted in folds. Leave resampling out.");
    }
    if (study.size() == 0) {
      throw new InputException("There are no rows. Give rows that the models have not seen.");
    }
    Design design = new Design(settings.with(HeldOutStudy::own), study, NO_LEARNERS);
    new Splits(design).requireBothArms(Rows.all(design.draws()), "The study");
    return design;
  }

  // Only the folds of outcome intervals are random, and the same rows should give the same answer.
  private static void own(WorkflowSettings settings) {
    settings.modelsGiven = true;
    settings.seed = 0L;
  }

  /** What results assume; {@code shifted} is whether they are for any target population. */
  public Assumptions assumptions(boolean shifted) {
    Assumptions given = design.assumptions(shifted);
    return estimated ? given.with(Assumptions.Propensity.FITTED) : given;
  }

  /** The calibration that judges new units. */
  public CalibrationSet calibration() {
    return calibration(true);
  }

  private synchronized CalibrationSet calibration(boolean shifted) {
    return calibrations.computeIfAbsent(
        shifted && design.isShifted(),
        withShift -> CalibrationSet.ofFit(rows(Rows.all(design.sample.size), withShift), options));
  }

  /** The rows as a prediction frame for both arms. */
  public Input frame() {
    return rows(Rows.all(design.sample.size), design.isShifted());
  }

  private Input rows(int[] rows, boolean shifted) {
    Map<String, Column> columns =
        design.cohort.take(rows, "y", "treated", "propensity", "group", "cluster");
    if (shifted) {
      columns.putAll(design.cohort.take(rows, "shift"));
    }
    predictions.forEach((name, column) -> columns.put(name, column.take(rows)));
    return design.cohort.frame(rows, columns);
  }

  /** What looked doubtful in the predictions and their calibration. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(calibration().warnings());
    if (design.survey != null) {
      warnings.addAll(SurveyWeights.warnings(calibration().given));
    }
    warnings.addAll(MissingCodes.warnings("The outcome", Column.of(design.sample.y)));
    warnings.addAll(doubts);
    return warnings;
  }

  /** A warning if the propensity looks wrong, or leaves these covariates unbalanced. */
  public List<String> checkPropensity(Map<String, Column> covariates) {
    Assignment draws =
        new Assignment(design.sample, design.sample.propensity, null, PropensityCheck.MOST_DRAWS);
    PropensityCheck.Source source =
        isRandomized()
            ? PropensityCheck.Source.KNOWN
            : estimated && design.isOutOfBag()
                ? PropensityCheck.Source.CROSS_FITTED
                : PropensityCheck.Source.GIVEN;
    // Out of bag, a row's own arm is predicted by fewer trees, which would tell its treatment.
    return new PropensityCheck(draws, source)
        .warnings(covariates, design.isOutOfBag() ? Map.of() : predictions);
  }

  /** See {@code Fit.balance}. */
  public Answer balance(Map<String, Column> covariates) {
    double[] used =
        Rows.map(
            Rows.all(design.sample.size), row -> Arms.clip(options, design.sample.propensity[row]));
    return new Balance(
            new Assignment(design.sample, used, null, Integer.MAX_VALUE), surveyWeights())
        .table(covariates, checkPropensity(covariates));
  }

  /** See {@code Fit.rowWeights}. */
  public RowWeights weights() {
    return new RowWeights(design.sample, design.sample.propensity, surveyWeights());
  }

  private double[] surveyWeights() {
    return design.survey == null ? null : design.sample.shift;
  }

  /** See {@code Predictor.summary}. */
  public Answer summary() {
    return Summaries.of(calibration(), assumptions(true));
  }

  /** Whether the propensity is a known constant. */
  public boolean isRandomized() {
    return assumptions(false).propensity() == Assumptions.Propensity.CONSTANT;
  }

  /** A trial's constant propensity, which new units inherit; otherwise NaN. */
  public double constantPropensity() {
    return design.propensity == Assumptions.Propensity.CONSTANT
        ? design.sample.propensity[0]
        : Double.NaN;
  }

  /** Whether a row's result needs no other member of its cluster. */
  public boolean judgesRowsAlone() {
    return options.level() == Level.UNIT;
  }

  /** New units, with the columns of a study that they have, and the models' predictions. */
  public Inference on(PredictionFrame units, List<String> doubts) {
    Input given = new Input(units, Input.UNITS);
    List<String> warnings = new ArrayList<>(doubts);
    warnings.addAll(NewUnitChecks.run(design, given));

    Map<String, Column> columns = new LinkedHashMap<>(units.columns());
    if (units.size() > 0) {
      columns.putAll(GivenPredictions.read(given));
    }
    if (given.has("treated")) {
      columns.put("treated", Column.of(design.sample.treatment.indicator(given)));
    }
    columns.computeIfAbsent(
        "propensity", unused -> Column.of(Rows.filled(units.size(), constantPropensity())));
    Assumptions assumptions = assumptions(true);
    if (design.survey != null) {
      assumptions = assumptions.with(design.survey.putAsShift(columns, given));
    }
    return new Inference(
        new Judged(Input.of(columns, units.size(), Input.UNITS), assumptions, warnings));
  }

  /** The held-out rows themselves, each judged by a calibration that it is not in. */
  public Inference ownRows() {
    return new Inference(new Judged(null, assumptions(false), List.of()));
  }

  private final class Judged implements Source {
    // Null for the study's own rows.
    private final Input units;
    private final ResultIndex index;
    private final Assumptions assumptions;
    private final List<String> warnings;

    Judged(Input units, Assumptions assumptions, List<String> warnings) {
      this.units = units;
      this.assumptions = assumptions;
      this.warnings = warnings;
      index = units == null ? design.cohort.index : ResultIndex.of(units, options.level());
    }

    @Override
    public ResultIndex index() {
      return index;
    }

    @Override
    public Assumptions assumptions() {
      return assumptions;
    }

    @Override
    public Source unweighted() {
      return design.survey == null
          ? this
          : new Judged(units, assumptions.with(Assumptions.Survey.NONE), warnings);
    }

    @Override
    public void batches(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink) {
      warnings.forEach(diagnostics::warn);
      boolean shifted = assumptions.shifted();
      if (units != null || question.outcome() == null) {
        Input judged = units == null ? rows(Rows.all(design.sample.size), shifted) : weighed();
        new Batches(calibration(shifted), question, diagnostics).of(judged, null, sink);
        return;
      }
      // A row's own arm may be asked for, so the other folds calibrate.
      Splits splits = new Splits(design);
      int[] draws = Rows.all(design.draws());
      for (int[] fold : splits.deal(draws, FOLDS, SavedNames.CROSS_FIT)) {
        int[] judged = design.rows(fold);
        Input rest = rows(design.rows(splits.without(draws, fold)), shifted);
        new Batches(CalibrationSet.ofFit(rest, options), question, diagnostics)
            .of(rows(judged, shifted), design.cohort.places(judged), sink);
      }
    }

    private Input weighed() {
      Map<String, Column> columns = new LinkedHashMap<>(units.frame().columns());
      if (!assumptions.shifted()) {
        columns.remove("shift");
      }
      return Input.of(columns, units.size(), Input.UNITS);
    }
  }

  @Override
  public String toString() {
    return "Fitted models, calibrated on "
        + Text.count(design.sample.size, "row")
        + (design.sample.cluster == null ? "" : " in " + Text.count(design.draws(), "cluster"))
        + String.format(
            " (%s, %s score, alpha %s)",
            options.resampling() == Resampling.OUT_OF_BAG ? "out-of-bag" : "held out",
            GivenPredictions.hasQuantiles(predictions, Arm.CONTROL)
                    || GivenPredictions.hasQuantiles(predictions, Arm.TREATED)
                ? "quantile"
                : "mean",
            Text.number(design.settings.alpha));
  }
}
