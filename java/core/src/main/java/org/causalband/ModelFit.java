package org.causalband;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Recall;
import org.causalband.internal.data.TrainingRows;

/**
 * Models that the caller fitted, calibrated on held-out rows. Made by {@link
 * CausalBand#fromModels}.
 *
 * <p>It is safe to share between threads, and calls its models one at a time.
 */
public final class ModelFit extends Predictor<Study> {
  private static final String OUTCOME = "outcome model";

  private final FittedModels models;
  private final int width;
  private final ModelPlan plan;
  private final Map<String, Column> covariates = new LinkedHashMap<>();
  private final List<String> doubts = new ArrayList<>();

  ModelFit(CausalBand band, FittedModels models, Study study) {
    this.models = models;
    if (study.target.length > 0) {
      throw new InputException(
          "A target population needs a model to be fitted. Give its density ratio as 'shift'.");
    }
    if (models.propensity == null && !study.frame().columns().containsKey("propensity")) {
      throw new InputException(
          "There is no propensity model. Call withPropensityModel, or give the study its known"
              + " propensity.");
    }
    width = study.x.length == 0 ? 0 : study.x[0].length;
    TrainingRows.requireNone(places(study.x), OUTCOME);
    PredictionFrame frame = predicted(study, Double.NaN);
    plan = new ModelPlan(band, frame, models.propensity != null);
    columns(study.x).forEach(column -> covariates.put("x" + covariates.size(), column));
    doubts.addAll(plan.study().checkPropensity(covariates));
    for (int arm = 0; !models.givesEffect && arm < 2; arm++) {
      checkRecall(Arm.values()[arm], study.x);
    }
  }

  @Override
  public Analysis on(Study units) {
    List<String> seen = TrainingRows.warnings(places(units.x));
    return new Analysis(plan.study().on(predicted(units, plan.study().constantPropensity()), seen));
  }

  /** The held-out rows themselves, each judged by a calibration that it is not in. */
  public Analysis ownRows() {
    return plan.ownRows();
  }

  /** Effect intervals for the held-out rows. */
  public Intervals predictEffect() {
    return ownRows().predictEffect(Query.withDefaults());
  }

  /** Γ-values for a positive effect on the held-out rows. */
  public GammaValues gammaValues() {
    return ownRows().gammaValues(Query.withDefaults());
  }

  /** {@link Conformal#averageEffect} on the held-out rows. */
  public AverageEffect averageEffect(Query query) {
    return plan.averageEffect(query);
  }

  /** {@link Conformal#shareAffected} on the held-out rows. */
  public ShareAffected shareAffected(Query query) {
    return plan.shareAffected(query);
  }

  /** As {@link Fit#balance}, for the held-out rows. */
  public Table balance() {
    return new Table(plan.study().balance(covariates));
  }

  /** As {@link Fit#rowWeights}, for the held-out rows. */
  public Table rowWeights() {
    return new Table(plan.study().weights().table());
  }

  /** As {@link Fit#report}, on the held-out rows. */
  public void report(Path path, Query query, Captions captions) throws IOException {
    Captions all = captions.withMoreWarnings(doubts);
    AtomicFile.writeText(path, plan.report(query, all, covariates));
  }

  @Override
  public Table summary() {
    return new Table(plan.study().summary());
  }

  @Override
  public Table overlap() {
    return plan.calibration().overlap();
  }

  /** What looked doubtful in the models and their calibration. */
  public List<String> warnings() {
    return Stream.concat(doubts.stream(), plan.study().warnings().stream()).toList();
  }

  @Override
  public String toString() {
    return plan.toString();
  }

  private int[] places(double[][] x) {
    List<Column> rows = columns(x);
    return models.trainingRows.length == 0
        ? new int[0]
        : TrainingRows.find(columns(models.trainingRows), rows);
  }

  private List<Column> columns(double[][] x) {
    for (double[] row : x) {
      if (row.length != width) {
        throw Refusal.of(
            "A row has " + Text.count(row.length, "covariate") + ", but the study's first has ",
            width + ". Give every row the same covariates, in the same order.");
      }
    }
    return IntStream.range(0, width).mapToObj(j -> Column.of(column(x, j))).toList();
  }

  private static double[] column(double[][] rows, int j) {
    return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
  }

  /** The study's columns and the predictions; {@code constant} is a trial's propensity, or NaN. */
  private PredictionFrame predicted(Study study, double constant) {
    PredictionFrame.Builder frame = PredictionFrame.builder().rows(study.x.length);
    study.frame().columns().forEach(frame::column);
    if (study.x.length == 0) {
      return frame.build();
    }
    boolean known = study.frame().columns().containsKey("propensity");
    if (models.propensity != null) {
      if (known) {
        throw new InputException(
            "There is both a propensity model and a known propensity. Leave one out.");
      }
      frame.propensity(single(models.propensity, study.x, "propensity model"));
    } else if (!known && !Double.isNaN(constant)) {
      frame.propensity(constant);
    }
    if (models.givesEffect) {
      return frame
          .meanAndEffect(
              single(models.first, study.x, "model of the mean"),
              single(models.second, study.x, "model of the effect"))
          .build();
    }
    for (Arm arm : Arm.values()) {
      double[][] values = predict(arm, study.x);
      if (values[0].length == 1) {
        frame.mean(arm, column(values, 0));
      } else {
        frame.quantiles(arm, column(values, 0), column(values, values[0].length - 1));
      }
    }
    return frame.build();
  }

  private void checkRecall(Arm arm, double[][] all) {
    int[] rows = plan.study().design.inArm(Rows.all(all.length), arm);
    double[][] x = IntStream.of(rows).mapToObj(row -> all[row]).toArray(double[][]::new);
    double[] y = Rows.take(plan.study().design.sample.y, rows);
    double[] predicted = centres(predict(arm, x));
    Recall.requireOtherRows(y, predicted, Recall.Kept.NOTHING, name(arm));
    List<Column> covariates = columns(x);
    Recall.Nudge nudge = Recall.nudge(covariates, x.length);
    int[] chosen = nudge.rows();
    double[][] nudged = new double[chosen.length][];
    Arrays.setAll(nudged, i -> Rows.map(Rows.all(width), j -> x[nudge.donors().get(j)[i]][j]));
    double[] moved;
    try {
      moved = centres(predict(arm, nudged));
    } catch (InputException e) {
      // A model may refuse a mix of values that no real row has.
      return;
    }
    doubts.addAll(
        Recall.warnings(
            covariates.stream().map(column -> column.take(chosen)).toList(),
            Rows.take(y, chosen),
            Rows.take(predicted, chosen),
            moved,
            name(arm)));
  }

  private static double[] centres(double[][] values) {
    return Arrays.stream(values).mapToDouble(row -> (row[0] + row[row.length - 1]) / 2).toArray();
  }

  private static String name(Arm arm) {
    return "model for " + Arms.describe(arm);
  }

  private double[] single(Learner.Model model, double[][] x, String name) {
    double[][] values = predict(model, x, name);
    if (values[0].length != 1) {
      throw Refusal.of(
          "The "
              + name
              + " returned "
              + values[0].length
              + " values for a row. It must return one.");
    }
    return column(values, 0);
  }

  private double[][] predict(Arm arm, double[][] x) {
    return predict(arm == Arm.CONTROL ? models.first : models.second, x, name(arm));
  }

  private synchronized double[][] predict(Learner.Model model, double[][] x, String name) {
    double[][] values;
    try {
      values = model.predict(Arrays.stream(x).map(double[]::clone).toArray(double[][]::new));
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      InputException failed =
          Refusal.of("The " + name + " failed: ", e.getMessage() == null ? e : e.getMessage())
              .as(Refusal.Code.MODEL_FAILED);
      failed.initCause(e);
      throw failed;
    }
    if (values.length != x.length
        || Arrays.stream(values).anyMatch(v -> v.length == 0 || v.length != values[0].length)) {
      throw Refusal.of(
          "The " + name + " returned " + Text.count(values.length, "row") + " for ",
          Text.count(x.length) + ". It must return the same number of values for each row.");
    }
    return values;
  }
}
