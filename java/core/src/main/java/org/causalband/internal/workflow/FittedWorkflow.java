package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.Level;
import org.causalband.NewUnits;
import org.causalband.PredictionFrame;
import org.causalband.Resampling;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.MissingCodes;
import org.causalband.internal.data.ResultIndex;
import org.causalband.internal.data.WorkflowSettings;
import org.causalband.internal.inference.Batch;
import org.causalband.internal.inference.CallDiagnostics;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.inference.ObservationPattern;
import org.causalband.internal.inference.Question;
import org.causalband.internal.inference.Source;
import org.causalband.internal.inference.Summaries;

/**
 * A study that has been split, fitted and calibrated, whose covariates and models live in a host.
 *
 * <p>It is a function of its settings, its study and the host's answers. So a host that has kept
 * its models gets the same workflow back by calling {@link #fit} again, and fits nothing.
 */
public final class FittedWorkflow {
  private static final int CROSS_FITS = 5;
  private static final int ENOUGH_CHECKED = 400;

  public final Design design;
  private final Splits splits;
  private final int[] draws;
  // Empty unless the resampling is a split; the others hold every row out anyway.
  private final List<Splits.Turn> turns;
  private final FoldModels main;
  private final Nesting nesting;
  private final List<String> learnerDoubts;
  private final Map<String, FoldModels> stages = new ConcurrentHashMap<>();

  private FittedWorkflow(Design design, ModelHost host) {
    this.design = design;
    splits = new Splits(design);
    draws = Rows.all(design.draws());
    splits.requireBothArms(draws, "The study");
    boolean split = design.options.resampling() == Resampling.SPLIT;
    turns = split ? splits.turns() : List.of();
    int[][] heldOut = split ? new int[][] {turns.get(0).heldOut()} : splits.folds();
    main = new FoldModels(design, splits, "", draws, heldOut, design.settings.alpha, host);
    // Calibrating now brings overlap errors to the call that caused them.
    main.calibration(true);
    learnerDoubts = main.checkLearning(host);
    nesting =
        design.settings.newUnits == NewUnits.BONFERRONI ? null : new Nesting(design, splits, host);
    if (nesting != null) {
      nesting.prepare(host);
    }
  }

  /**
   * Splits, fits and calibrates.
   *
   * @param study {@code y} and {@code treated}; optionally {@code propensity}, {@code cluster},
   *     {@code group}, {@code id}, {@code shift}, {@code weights} and {@code split}
   */
  public static FittedWorkflow fit(
      WorkflowSettings settings, PredictionFrame study, HostSetup setup, ModelHost host) {
    return new FittedWorkflow(new Design(settings, study, setup), host);
  }

  /** The seed in use, which is a fresh one if the settings had none. */
  public long seed() {
    return design.seed;
  }

  /** A hash of the split, by which a host can tell that kept models belong to this plan. */
  public int fingerprint() {
    return Arrays.deepHashCode(main.heldOut);
  }

  /** The calibration that judges new units' two-sided intervals. */
  public CalibrationSet calibration() {
    return main.calibration(true);
  }

  /** What looked doubtful in the models and their calibration. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(calibration().warnings());
    warnings.addAll(MissingCodes.warnings("The outcome", Column.of(design.sample.y)));
    if (design.survey != null) {
      warnings.addAll(SurveyWeights.warnings(calibration().given));
    }
    warnings.addAll(learnerDoubts);
    if (main.lacksQuantiles()) {
      warnings.add(
          "The outcome model gives no quantiles at levels that causalband can set, so intervals are"
              + " built around its mean. They are just as valid; set score to 'mean' to say so.");
    }
    return warnings;
  }

  /** See {@code Predictor.summary}. */
  public Answer summary() {
    return Summaries.of(calibration(), design.assumptions(true));
  }

  /** For each study row, its {@code split}: "train" or "calibration", or its fold's number. */
  public Answer split() {
    int[] folds = new int[design.sample.size];
    for (int fold = 0; fold < main.heldOut.length; fold++) {
      for (int row : design.rows(main.heldOut[fold])) {
        folds[row] = fold + 1;
      }
    }
    return new Answer(
        Map.of(
            "split",
            design.options.resampling().hasFolds()
                ? Column.of(folds)
                : Column.of(
                    folds,
                    design.isOutOfBag()
                        ? List.of("train", "both")
                        : List.of("train", "calibration"))),
        "This describes the split and guarantees nothing.");
  }

  public Weighting weighting(ModelHost host) {
    return new Weighting(design, splits, main, turns, host);
  }

  /** See {@code Fit.ensembleWeights}. */
  public Answer ensembleWeights(ModelHost host) {
    return Ensemble.weights(main.ensembles(), host);
  }

  /**
   * See {@code Fit.benchmarkGamma}. The host knows which covariates each name stands for.
   *
   * @param whole for each set, whether it holds every covariate
   */
  public Answer benchmarkGamma(List<String> sets, boolean[] whole, ModelHost host) {
    return GammaBenchmarks.run(design, splits, sets, whole, host);
  }

  /** Whether the propensity is a known constant. */
  public boolean isRandomized() {
    return design.propensity == Assumptions.Propensity.CONSTANT;
  }

  /**
   * Whether a row's result needs no other member of its cluster, so that units can go in batches.
   */
  public boolean judgesRowsAlone() {
    return design.options.level() == Level.UNIT
        && !(design.sample.isClustered() && design.propensity == Assumptions.Propensity.FITTED);
  }

  /** New units, with the columns of a study that they have, and as many rows as covariates. */
  public Inference on(PredictionFrame units, List<String> doubts, ModelHost host) {
    Input given = new Input(units, Input.UNITS);
    List<String> warnings = new ArrayList<>(doubts);
    warnings.addAll(NewUnitChecks.run(design, given));

    Map<String, Column> columns = new LinkedHashMap<>(units.columns());
    if (given.has("treated")) {
      columns.put("treated", Column.of(design.sample.treatment.indicator(given)));
    }
    Assumptions assumptions = design.assumptions(true);
    if (design.survey != null) {
      assumptions = assumptions.with(design.survey.putAsShift(columns, given));
    }
    PredictionRows cohort =
        new PredictionRows(Input.of(columns, units.size(), Input.UNITS), true, design.options);
    return new Inference(new NewUnitSource(cohort, assumptions, warnings, host));
  }

  /** The study's own rows, each judged by models and a calibration that did not see it. */
  public Inference ownRows(ModelHost host) {
    return new Inference(new OwnRowSource(design.assumptions(false), CROSS_FITS, host));
  }

  /**
   * As {@link #ownRows}, but outcomes are bounded only for {@link #checkedRows}, which saves
   * refits.
   */
  public Inference someOwnRows(ModelHost host) {
    return new Inference(new OwnRowSource(design.assumptions(false), checkedFolds(), host));
  }

  /** Enough of the study's rows, in order, to check coverage on. */
  public int[] checkedRows() {
    return IntStream.of(
            design.rows(
                Arrays.stream(splits.deal(draws, CROSS_FITS, SavedNames.CROSS_FIT))
                    .limit(checkedFolds())
                    .flatMapToInt(IntStream::of)
                    .toArray()))
        .sorted()
        .toArray();
  }

  private int checkedFolds() {
    return Math.min(
        CROSS_FITS, (int) Math.ceil((double) CROSS_FITS * ENOUGH_CHECKED / draws.length));
  }

  /** The study as a prediction frame for both arms, by the models that judge its own rows. */
  public Input crossFitted(ModelHost host) {
    OwnRowSource own = new OwnRowSource(design.assumptions(false), CROSS_FITS, host);
    CrossFitted found = new CrossFitted(design, host);
    if (design.isOutOfBag()) {
      // Out of bag, a row's own arm is predicted by fewer trees than the other. That shifts
      // quantiles, and the shift would pass for an effect.
      int[][] folds = own.foldsOutside();
      for (int fold = 0; fold < folds.length; fold++) {
        found.add(main.weights, own.outer(folds, fold), 0, folds[fold]);
      }
      return found.frame();
    }
    for (int fold = 0; turns.isEmpty() && fold < main.heldOut.length; fold++) {
      found.add(main.weights, main, fold, main.heldOut[fold]);
    }
    for (int turn = 0; turn < turns.size(); turn++) {
      found.add(own.turn(turn).weights, own.turn(turn), 0, turns.get(turn).judged());
    }
    return found.frame();
  }

  private FoldModels stage(String name, Supplier<FoldModels> fit) {
    // Not computeIfAbsent: that would hold a lock while the host fits.
    if (!stages.containsKey(name)) {
      stages.putIfAbsent(name, fit.get());
    }
    return stages.get(name);
  }

  private abstract class FitSource implements Source {
    final PredictionRows cohort;
    final Assumptions assumptions;
    final ModelHost host;

    FitSource(PredictionRows cohort, Assumptions assumptions, ModelHost host) {
      this.assumptions = assumptions;
      this.cohort = cohort;
      this.host = host;
    }

    @Override
    public ResultIndex index() {
      return cohort.index;
    }

    @Override
    public Assumptions assumptions() {
      return assumptions;
    }

    @Override
    public Source unweighted() {
      return design.survey == null ? this : under(assumptions.with(Assumptions.Survey.NONE));
    }

    abstract Source under(Assumptions other);
  }

  private final class NewUnitSource extends FitSource {
    private final List<String> warnings;

    NewUnitSource(
        PredictionRows cohort, Assumptions assumptions, List<String> warnings, ModelHost host) {
      super(cohort, assumptions, host);
      this.warnings = warnings;
    }

    @Override
    Source under(Assumptions other) {
      return new NewUnitSource(cohort, other, warnings, host);
    }

    /** The rows that the nested method answers, or the others. */
    private int[] rows(Question question, boolean nested) {
      ObservationPattern[] patterns = FoldPredictions.patterns(cohort.input, question);
      boolean nests = nesting != null && question.nestable();
      return Rows.filter(
          Rows.all(patterns.length),
          row -> (nests && patterns[row] == ObservationPattern.NEW) == nested);
    }

    @Override
    public void batches(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink) {
      warnings.forEach(diagnostics::warn);
      int[] rows = rows(question, false);
      if (rows.length > 0) {
        main.predictions()
            .batches(
                new FoldPredictions.Units(cohort, rows, false, assumptions.shifted()),
                question,
                diagnostics,
                host,
                sink);
      }
    }

    @Override
    public List<Nested> nested(Question question, CallDiagnostics diagnostics) {
      int[] rows = rows(question, true);
      List<Nested> found = new ArrayList<>();
      for (int setting = 0;
          rows.length > 0 && setting < Grid.settings(question.query());
          setting++) {
        diagnostics.saw(ObservationPattern.NEW);
        found.add(nesting.predict(cohort, rows, setting, question.query(), diagnostics, host));
      }
      return found;
    }
  }

  private final class OwnRowSource extends FitSource {
    private final int outerFolds;

    OwnRowSource(Assumptions assumptions, int outerFolds, ModelHost host) {
      super(design.cohort, assumptions, host);
      this.outerFolds = outerFolds;
    }

    @Override
    Source under(Assumptions other) {
      return new OwnRowSource(other, outerFolds, host);
    }

    @Override
    public void batches(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink) {
      diagnostics.sawCrossFit();
      if (question.outcome() != null) {
        crossFit(question, diagnostics, sink);
      } else if (turns.isEmpty()) {
        main.predictions().batches(units(draws, true), question, diagnostics, host, sink);
      } else {
        // An effect needs only the other arm, so a held-out row is not in its own calibration.
        for (int turn = 0; turn < turns.size(); turn++) {
          turn(turn)
              .predictions()
              .batches(units(turns.get(turn).judged(), true), question, diagnostics, host, sink);
        }
      }
    }

    private FoldModels turn(int turn) {
      String name = SavedNames.turn(turn, turns.size());
      int[][] heldOut = {turns.get(turn).heldOut()};
      return turn == 0
          ? main
          : stage(
              name,
              () ->
                  new FoldModels(
                      design, splits, name, draws, heldOut, design.settings.alpha, host));
    }

    /** A row's own arm may be asked for, so it has to be left out of the whole workflow. */
    private void crossFit(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink) {
      if (cohort.input.has("split")) {
        diagnostics.warn(
            "Outcome intervals for the study's own rows come from new random folds, not from"
                + " 'split'. If rows must stay together, give them as 'cluster'.");
      }
      int[][] folds = foldsOutside();
      for (int fold = 0; fold < Math.min(outerFolds, folds.length); fold++) {
        outer(folds, fold)
            .predictions()
            .batches(units(folds[fold], false), question, diagnostics, host, sink);
      }
    }

    private int[][] foldsOutside() {
      return splits.deal(draws, CROSS_FITS, SavedNames.CROSS_FIT);
    }

    /** The whole workflow, without one of the outer folds. */
    private FoldModels outer(int[][] folds, int fold) {
      String name = SavedNames.outerFold(fold, folds.length);
      int[] rest = splits.without(draws, folds[fold]);
      splits.requireBothArms(rest, "The " + name);
      return stage(
          name,
          () ->
              new FoldModels(
                  design,
                  splits,
                  name,
                  rest,
                  splits.heldOut(rest, name),
                  design.settings.alpha,
                  host));
    }

    private FoldPredictions.Units units(int[] judged, boolean heldOut) {
      return new FoldPredictions.Units(cohort, design.rows(judged), heldOut, assumptions.shifted());
    }
  }

  @Override
  public String toString() {
    return "Fit on "
        + Text.count(design.sample.size, "row")
        + (design.sample.cluster == null ? "" : " in " + Text.count(design.draws(), "cluster"))
        + String.format(
            " (%s, %s score, %s propensity, alpha %s, seed %s)",
            Text.name(design.options.resampling()),
            Text.name(design.options.score().orElseThrow()),
            design.propensity == Assumptions.Propensity.FITTED ? "fitted" : "known",
            Text.number(design.settings.alpha),
            design.seed);
  }
}
