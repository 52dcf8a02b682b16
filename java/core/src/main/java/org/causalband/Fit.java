package org.causalband;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.CovariateRules;
import org.causalband.internal.data.Leaks;
import org.causalband.internal.data.WorkflowSettings;
import org.causalband.internal.workflow.HostSetup;
import org.causalband.internal.workflow.ModelHost;
import org.causalband.internal.workflow.Task;
import org.causalband.internal.workflow.Weighting;

/**
 * A study with its fitted and calibrated models. Made by {@link CausalBand#fit}.
 *
 * <p>Each model is fitted once and kept. The further models that the study's own rows need are
 * fitted when they are first asked for. A fit is safe to share between threads, and calls its
 * learners one at a time.
 */
public final class Fit extends Predictor<Study> {
  private final WorkflowSettings settings;
  // The study's rows, then the target population's.
  private final double[][] x;
  private final Map<String, Learner.Model> models = new LinkedHashMap<>();
  private final Map<String, int[]> benchmarked = new HashMap<>();
  private final Plan plan;
  private final int studyRows;
  private final List<String> doubts;
  private final List<String> imbalance;

  Fit(CausalBand band, Study study) {
    settings = band.settings;
    PredictionFrame frame = study.frame();
    boolean weighs = !frame.columns().containsKey("propensity") || study.target.length > 0;
    if (settings.outcomeModels.isEmpty() || (weighs && settings.propensityModels.isEmpty())) {
      throw new InputException(
          settings.outcomeModels.isEmpty()
              ? "There is no outcome model. Call withOutcomeModel."
              : "There is no propensity model. Call withPropensityModel, or give the study its"
                  + " known propensity.");
    }
    x =
        Stream.of(study.x, study.target)
            .flatMap(Stream::of)
            .map(double[]::clone)
            .toArray(double[][]::new);
    requireWidth(x);
    CovariateRules rules =
        new CovariateRules(
            CovariateRules.Policy.ENCODED,
            frame.columns().get("y"),
            frame.columns().get("treated"));
    double[][] columns = transpose(study.x);
    for (int column = 0; column < columns.length; column++) {
      rules.add("x" + column, CovariateRules.Storage.NUMBER, Column.of(columns[column]));
    }
    doubts = rules.warnings();
    studyRows = study.x.length;
    HostSetup setup =
        new HostSetup(
            study.target.length,
            true,
            bagging(settings.outcomeModels),
            bagging(settings.propensityModels),
            rules.covariates());
    plan = Plan.fit(band, frame, setup, host(null, List.of()));
    imbalance = weighting().warnings(measured());
  }

  @Override
  public Analysis on(Study units) {
    requireWidth(units.x);
    List<String> seen =
        Leaks.ownRows(
            Stream.of(x).limit(studyRows).mapToDouble(Leaks::key).toArray(),
            Stream.of(units.x).mapToDouble(Leaks::key).toArray());
    return new Analysis(plan.workflow().on(units.frame(), seen, host(units.x, List.of())));
  }

  /** The study's own rows, each judged by models and a calibration that did not see it. */
  public Analysis ownRows() {
    return plan.ownRows(host(null, List.of()));
  }

  /** Effect intervals for the study's own rows. */
  public Intervals predictEffect() {
    return ownRows().predictEffect(Query.withDefaults());
  }

  /** Γ-values for a positive effect on the study's own rows. */
  public GammaValues gammaValues() {
    return ownRows().gammaValues(Query.withDefaults());
  }

  /** {@link Conformal#averageEffect} on the study's own rows, cross-fitted. */
  public AverageEffect averageEffect(Query query) {
    return plan.averageEffect(query, host(null, List.of()));
  }

  /** {@link Conformal#shareAffected} on the study's own rows, cross-fitted. */
  public ShareAffected shareAffected(Query query) {
    return plan.shareAffected(query, host(null, List.of()));
  }

  /** {@link #benchmarkGamma(Map)} for each column of the covariates, named x0, x1 and so on. */
  public Table benchmarkGamma() {
    Map<String, int[]> sets = new LinkedHashMap<>();
    IntStream.range(0, x[0].length).forEach(column -> sets.put("x" + column, new int[] {column}));
    return benchmarkGamma(sets);
  }

  /**
   * Compares gamma with the strength of measured covariates. The propensity is refitted without
   * each set, and the table has quantiles of the factor by which that changes the odds of
   * treatment. This is the gamma that would have been needed if the set had been hidden.
   *
   * @param sets the columns of the covariates in each named set, such as a factor's indicators
   */
  public Table benchmarkGamma(Map<String, int[]> sets) {
    sets.forEach(
        (name, columns) -> {
          if (columns.length == 0
              || IntStream.of(columns).anyMatch(c -> c < 0 || c >= x[0].length)) {
            throw Refusal.of(
                "The set " + Text.quote(name) + " must list columns from 0 to ",
                x[0].length - 1,
                ".");
          }
          synchronized (models) {
            // Models are kept by name, so a name cannot change its meaning.
            if (!Arrays.equals(
                benchmarked.computeIfAbsent(name, unused -> columns.clone()), columns)) {
              throw Refusal.of(
                  "The set "
                      + Text.quote(name)
                      + " was benchmarked with other columns. Rename it.");
            }
          }
        });
    List<int[]> columns = List.copyOf(sets.values());
    boolean[] whole = new boolean[columns.size()];
    for (int set = 0; set < whole.length; set++) {
      whole[set] = IntStream.of(columns.get(set)).distinct().count() == x[0].length;
    }
    return new Table(
        plan.workflow().benchmarkGamma(List.copyOf(sets.keySet()), whole, host(null, columns)));
  }

  /**
   * Writes one self-contained HTML page on the study's own rows: findings, sensitivity,
   * assumptions, warnings and a held-out check of coverage. Uses the query's method, and its alpha
   * and gamma, of which there must be one each.
   *
   * @param benchmarks from {@link #benchmarkGamma}, or null
   */
  public void report(Path path, Query query, Captions captions, Table benchmarks)
      throws IOException {
    Captions all = captions.withMoreWarnings(doubts);
    AtomicFile.writeText(
        path,
        plan.report(
            query,
            all,
            benchmarks == null ? null : benchmarks.answer,
            measured(),
            host(null, List.of())));
  }

  @Override
  public Table overlap() {
    return plan.calibration().overlap();
  }

  @Override
  public Table summary() {
    return new Table(plan.workflow().summary());
  }

  /**
   * For each study row, its {@code split}: "train" or "calibration" for a split, "both" out of bag,
   * or else its fold's number.
   */
  public Table split() {
    return new Table(plan.workflow().split());
  }

  /**
   * For each ensemble that judges new units, each {@code learner}'s place in its list, from 1, and
   * its {@code weight}.
   */
  public Table ensembleWeights() {
    return new Table(plan.workflow().ensembleWeights(host(null, List.of())));
  }

  /**
   * How each {@code covariate} was read: its {@code kind}, its {@code levels} and their first
   * {@code labels}, and how many values are {@code missing}. In Java all are numbers, and NaN is
   * missing.
   */
  public Table covariates() {
    return new Table(plan.workflow().design.covariates().table());
  }

  /**
   * For each {@code covariate}, named x0, x1 and so on, the treated arm's mean less the controls'
   * in standard deviations, {@code before} and {@code after} weighting by the cross-fitted
   * propensity. Its warnings are those of a check of the propensity on all rows.
   */
  public Table balance() {
    return new Table(weighting().balance(measured()));
  }

  /**
   * For each study row, its {@code arm}, its cross-fitted {@code propensity} and its weights.
   * {@code weight} is its weight when its arm stands in for the whole population, and {@code
   * weight_other} when its arm stands in for the other arm. {@code share_other} is its share of all
   * the {@code weight_other} in its arm and group. A row with a large share can decide intervals.
   */
  public Table rowWeights() {
    return new Table(weighting().rows().table());
  }

  private Weighting weighting() {
    return plan.workflow().weighting(host(null, List.of()));
  }

  /** The models fitted so far, by role and fold. */
  public Map<String, Learner.Model> models() {
    synchronized (models) {
      return Collections.unmodifiableMap(new LinkedHashMap<>(models));
    }
  }

  /** What looked doubtful in the covariates, the models and their calibration. */
  public List<String> warnings() {
    return Stream.of(doubts, plan.workflow().warnings(), imbalance).flatMap(List::stream).toList();
  }

  /** The seed in use, which is a fresh one if the settings had none. */
  public long seed() {
    return plan.workflow().seed();
  }

  @Override
  public String toString() {
    return plan.toString();
  }

  private Map<String, Column> measured() {
    Map<String, Column> columns = new LinkedHashMap<>();
    for (double[] column : transpose(Arrays.copyOf(x, studyRows))) {
      columns.put("x" + columns.size(), Column.of(column));
    }
    return columns;
  }

  private void requireWidth(double[][] rows) {
    for (double[] row : rows) {
      if (row.length != x[0].length) {
        throw Refusal.of(
            "A row has " + Text.count(row.length, "covariate") + ", but the study's first has ",
            x[0].length + ". Give every row the same covariates, in the same order.");
      }
    }
  }

  private ModelHost host(double[][] units, List<int[]> sets) {
    return task -> {
      int[] dropped = task.without() < 0 ? new int[0] : sets.get(task.without());
      int[] kept = Rows.where(x[0].length, c -> IntStream.of(dropped).noneMatch(d -> d == c));
      double[][] asked = covariates(task.newUnits() ? units : x, task.predict(), kept);
      Supplier<Learner.Model> fit = () -> fit(task, covariates(x, task.train(), kept));
      synchronized (models) {
        Learner.Model model =
            task.use() == Task.Use.TRIAL
                ? fit.get()
                : models.computeIfAbsent(task.model(), unused -> fit.get());
        return transpose(
            task.use() == Task.Use.OUT_OF_BAG
                ? ((Learner.Forest) model).outOfBag()
                : model.predict(asked));
      }
    };
  }

  private static List<HostSetup.Bagging> bagging(List<Learner> learners) {
    return learners.stream()
        .map(
            learner ->
                learner instanceof Learner.Bagged
                    ? HostSetup.Bagging.ROWS
                    : HostSetup.Bagging.NOTHING)
        .toList();
  }

  private Learner.Model fit(Task task, double[][] rows) {
    Learner learner =
        (task.outcome() ? settings.outcomeModels : settings.propensityModels).get(task.learner());
    return learner.fit(rows, task.y().clone(), task.goal());
  }

  private static double[][] covariates(double[][] all, Task.Covariates wanted, int[] kept) {
    double[][] rows =
        IntStream.of(wanted.rows())
            .mapToObj(row -> Rows.take(all[row], kept))
            .toArray(double[][]::new);
    if (wanted.clusters() == null) {
      return rows;
    }
    PredictionFrame.Builder frame = PredictionFrame.builder().rows(rows.length);
    double[][] columns = transpose(rows);
    for (int column = 0; column < columns.length; column++) {
      frame.column("x" + column, Column.of(columns[column]));
    }
    Answer summaries = Task.summaries(frame.build(), Column.of(wanted.clusters()), true);
    return transpose(
        summaries.columns().values().stream().map(Column::toArray).toArray(double[][]::new));
  }

  private static double[][] transpose(double[][] rows) {
    double[][] columns = new double[rows.length == 0 ? 0 : rows[0].length][rows.length];
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != columns.length) {
        throw new IllegalStateException("its rows differ in length");
      }
      for (int column = 0; column < columns.length; column++) {
        columns[column][row] = rows[row][column];
      }
    }
    return columns;
  }
}
