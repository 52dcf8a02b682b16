package org.causalband.internal.calibration;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.Resampling;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;
import org.causalband.internal.kernel.Logistic;

/**
 * Tests a propensity on rows that its model did not see. It warns only of a difference that is both
 * beyond chance and large enough to matter. docs/propensity.md has the tests and their false
 * alarms.
 */
public final class PropensityCheck {
  /** Enough draws to tell any difference that matters. */
  public static final int MOST_DRAWS = 8192;

  // The standard errors that two-sided chances of 0.5% stand for.
  private static final double CLEARLY = 2.8;
  private static final double CHANCE_FOR_COVARIATES = 0.015;
  // In logits: a shift of the average, and a change of the standard deviation.
  private static final double MATTERS = 0.2;
  // Noise in a fitted propensity costs width more than coverage, so it has to be larger.
  private static final double NOISE_MATTERS = 1;
  private static final double MARGIN = 1e-6;
  private static final String REMEDY =
      " Try the default propensity model, which is an ensemble, or one with terms for what it"
          + " misses.";

  private final Assignment draws;
  private final Source source;
  private final double[] logits;
  // Their standard deviation.
  private final double spread;

  /**
   * Where a propensity comes from, which decides how far a right one can stray by chance.
   *
   * @param ownError the variance of the model's own error, as a multiple of that of the rows'
   *     treatments
   * @param contrary how many standard errors it may run against the treatment. Cross-fitting alone
   *     makes one that is all noise do so.
   * @param offset how much higher the odds of treatment are among these rows by design, as a logit
   */
  public record Source(double ownError, double contrary, double offset) {
    /** The user's own, which may be known, or fitted on as many other rows. */
    public static final Source GIVEN = new Source(1, 2, 0);

    public static final Source KNOWN = new Source(0, 2, 0);
    public static final Source CROSS_FITTED = new Source(0.5, 3.5, 0);
  }

  public PropensityCheck(Assignment draws, Source source) {
    this.draws = draws;
    this.source = source;
    logits = new double[draws.size()];
    for (int i = 0; i < logits.length; i++) {
      double inside = Math.max(MARGIN, Math.min(1 - MARGIN, draws.propensity[i]));
      logits[i] = Math.log(inside / (1 - inside));
    }
    double mean = Assignment.mean(logits);
    double squares = 0;
    for (double logit : logits) {
      squares += (logit - mean) * (logit - mean);
    }
    spread = Math.sqrt(squares / logits.length);
  }

  /** The warning for a frame of the user's predictions, if there is cause. */
  static List<String> ofFrame(CalibrationRows sample, Input frame) {
    Assignment draws = new Assignment(sample, sample.propensity, null, MOST_DRAWS);
    boolean split = sample.options.resampling() == Resampling.SPLIT;
    return new PropensityCheck(draws, split ? Source.GIVEN : Source.CROSS_FITTED)
        .warnings(Map.of(), frame.frame().columns());
  }

  /**
   * At most one warning, for the likeliest cause.
   *
   * @param predictions by the sample's row, under a prediction frame's names
   */
  public List<String> warnings(Map<String, Column> covariates, Map<String, Column> predictions) {
    double share = draws.treatedShare();
    if (!(share > 0 && share < 1)) {
      return List.of();
    }
    return flipped()
        .or(this::shifted)
        .or(this::misshapen)
        .or(() -> unbalanced(covariates, predictions))
        .stream()
        .toList();
  }

  private double errors(double[] values, boolean centred) {
    return draws.score(values, centred) / Math.sqrt(1 + source.ownError);
  }

  private double meanIn(int arm) {
    return Assignment.mean(
        Rows.take(draws.propensity, Rows.where(draws.size(), i -> draws.treated[i] == arm)));
  }

  private Optional<String> flipped() {
    double share = draws.treatedShare();
    double against = 0;
    for (int i = 0; i < logits.length; i++) {
      against -= (draws.treated[i] - share) * logits[i];
    }
    against /= spread * Math.sqrt(logits.length * share * (1 - share));
    boolean clear =
        against > Math.max(CLEARLY, source.contrary)
            || (against > source.contrary && errors(logits, true) < -CLEARLY);
    if (!(clear && spread > MATTERS / 2)) {
      return Optional.empty();
    }
    return Optional.of(
        "The propensity may be flipped: it averages "
            + Text.number(meanIn(1), 3)
            + " among the treated and "
            + Text.number(meanIn(0), 3)
            + " among controls. It must be P(treated given x) for the rows of both arms; check"
            + " which class your model's probability is for.");
  }

  private Optional<String> shifted() {
    double share = draws.treatedShare();
    double odds = Math.exp(source.offset);
    double mean = 0;
    double variance = 0;
    for (double propensity : draws.propensity) {
      double expected = propensity * odds / (propensity * odds + 1 - propensity);
      mean += expected / logits.length;
      variance += expected * (1 - expected) * (1 + source.ownError);
    }
    // Less a half, since a count of few treated is far from normal.
    if (Math.abs(share - mean) * logits.length - 0.5 < CLEARLY * Math.sqrt(variance)
        || Math.abs(Logistic.logit(share, MARGIN) - Logistic.logit(mean, MARGIN)) < MATTERS) {
      return Optional.empty();
    }
    String cause;
    if (Math.abs(1 - mean - share) < Math.abs(mean - share) / 3) {
      cause = "It may be flipped: it must be the chance of treatment, and not of control.";
    } else if (spread < MARGIN) {
      cause = "Check the constant, and whether more rows were lost from one arm.";
    } else {
      cause =
          "A model that was fitted with balanced class weights, or on resampled rows, does this."
              + " Fit it without those.";
    }
    return Optional.of(
        "The propensity averages "
            + Text.number(mean, 2)
            + ", but "
            + Text.percent(Math.round(100 * share) / 100.0)
            + " were treated. "
            + cause
            + " If you chose how many of each arm to calibrate on, that alone explains it.");
  }

  private Optional<String> misshapen() {
    if (spread < MARGIN || Math.abs(errors(logits, true)) < CLEARLY) {
      return Optional.empty();
    }
    double slope =
        new Logistic(
                new double[][] {logits},
                draws.treated,
                Rows.filled(logits.length, 1),
                MARGIN,
                Double.NEGATIVE_INFINITY)
            .fit()[0];
    if ((slope - 1) * spread > MATTERS) {
      return Optional.of(
          "The propensity is too flat: the treatment depends on its logit with a slope of "
              + Text.number(slope, 2)
              + ", where 1 is right, so intervals may cover too little. A forest with large leaves,"
              + " or a strong penalty, does this."
              + REMEDY);
    }
    if ((1 - slope) * spread > NOISE_MATTERS) {
      return Optional.of(
          "The propensity is too extreme: the treatment depends on its logit with a slope of "
              + Text.number(slope, 2)
              + ", where 1 is right. The model may be overfitted, or its values may be in another"
              + " order than the rows. Try a smoother model, such as the default.");
    }
    return Optional.empty();
  }

  private Optional<String> unbalanced(
      Map<String, Column> covariates, Map<String, Column> predictions) {

    Map<String, double[]> columns = new LinkedHashMap<>();
    Balance.columns(draws, covariates)
        .forEach((name, values) -> columns.put(Text.quote(name), values));
    for (Arm arm : Arm.values()) {
      addPredictions(arm, predictions, columns);
    }
    if (columns.isEmpty()) {
      return Optional.empty();
    }
    double clearly =
        NormalDistribution.of(0, 1)
            .inverseSurvivalProbability(CHANCE_FOR_COVARIATES / 2 / columns.size());
    List<Map.Entry<String, Double>> found =
        columns.entrySet().stream()
            .filter(column -> Math.abs(errors(column.getValue(), true)) > clearly)
            .map(
                column ->
                    Map.entry(
                        column.getKey(),
                        Math.abs(new Balance(draws, null).after(column.getValue()))))
            .filter(gap -> gap.getValue() > Balance.NEGLIGIBLE)
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .toList();
    if (found.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "After weighting by the propensity, the arms still differ by more than chance in "
            + found.stream()
                .limit(3)
                .map(
                    gap ->
                        gap.getKey()
                            + " ("
                            + Text.number(gap.getValue(), 2)
                            + " standard deviations)")
                .collect(Collectors.joining(", "))
            + (found.size() > 3 ? " and " + (found.size() - 3) + " more" : "")
            + ", so intervals may cover too little."
            + (spread < MARGIN
                ? " A constant propensity is right only if treatment was randomized; if it was not,"
                    + " fit one."
                : REMEDY));
  }

  private void addPredictions(
      Arm arm, Map<String, Column> predictions, Map<String, double[]> columns) {
    Function<String, double[]> read = stem -> complete(predictions.get(Arms.column(arm, stem)));
    String outcome = " of Y(" + arm.ordinal() + ")";
    double[] centre = read.apply("lo");
    double[] width = read.apply("hi");
    if (centre != null && width != null) {
      for (int i = 0; i < centre.length; i++) {
        width[i] -= centre[i];
        centre[i] += width[i] / 2;
        // A constant width would vary by its rounding, which follows the centre.
        width[i] = (float) width[i];
      }
      columns.put("the predicted centre" + outcome, centre);
      columns.put("the predicted spread" + outcome, width);
    } else {
      columns.put("the predicted mean" + outcome, read.apply("mu"));
    }
    columns.put("the scale" + outcome, read.apply("scale"));
    columns.values().removeIf(Objects::isNull);
  }

  /**
   * Null unless every draw has a value: predictions for a row's own arm only would tell its
   * treatment.
   */
  private double[] complete(Column column) {
    if (column == null || column.type() == Column.Type.TEXT) {
      return null;
    }
    double[] values = draws.means(column);
    return Double.isNaN(Assignment.mean(values)) ? null : values;
  }
}
