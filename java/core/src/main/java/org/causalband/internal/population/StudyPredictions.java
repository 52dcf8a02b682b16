package org.causalband.internal.population;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.Level;
import org.causalband.OutcomeType;
import org.causalband.Resampling;
import org.causalband.Score;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;

/** A study's checked rows by group, each with held-out predictions for both arms. */
final class StudyPredictions {
  final List<Cohort> cohorts;
  // Null without groups.
  final List<String> groups;
  final Assumptions assumptions;
  final List<String> warnings;

  /**
   * Reads the rows.
   *
   * @param ofFit the assumptions of the fit that made the predictions; null for a user's frame
   */
  StudyPredictions(Input input, CalibrationOptions given, Assumptions ofFit) {
    if (input.size() == 0) {
      throw Refusal.of("The frame has no rows. Give the study's rows, with held-out predictions.");
    }
    Forecast[] forecasts = forecasts(input, given);
    boolean means = forecasts[0].isMean() && forecasts[1].isMean();
    CalibrationOptions options = given.with(Resampling.SPLIT);
    // A calibration makes the checks that both need: of the values, and of the propensity.
    CalibrationSet checked =
        new CalibrationSet(input, options.with(means ? Score.MEAN : Score.QUANTILE));
    CalibrationRows sample = checked.sample;
    for (Arm arm : Arm.values()) {
      if (Rows.count(sample.arms, arm.ordinal(), 0, sample.size) == 0) {
        throw Refusal.of(
            "This call compares the two arms, but " + input.title() + " has no rows in ",
            Arms.describe(arm) + ". Give it the rows of both.");
      }
    }
    Labels folds = folds(input, checked.given.cluster);
    if (options.level() == Level.CLUSTER) {
      int[][] members = Clusters.members(input);
      forecasts = forecasts(Clusters.reduce(input, members, options), given);
      folds = folds == null ? null : Labels.of(folds.column().take(Clusters.firstRows(members)));
    }
    // A fit gave its own warnings when it was made.
    warnings = new ArrayList<>(ofFit == null ? checked.warnings() : List.of());
    if (given.resampling() == Resampling.OUT_OF_BAG && !means) {
      Arrays.fill(forecasts, Forecast.blank(sample.size));
      warnings.add(
          "The predicted quantiles were not used, so the limits are wider than they could be. Out"
              + " of bag, a row's own arm is predicted by fewer trees, and that shifts quantiles in"
              + " a way that would pass for an effect. Give predicted means, or held-out rows.");
    }
    cohorts = cohorts(sample, options, forecasts, folds);
    groups = sample.group == null ? null : sample.group.levels();
    assumptions = ofFit == null ? checked.assumptions() : ofFit;
  }

  private static Forecast[] forecasts(Input input, CalibrationOptions options) {
    return Arrays.stream(Arm.values())
        .map(arm -> Forecast.read(input, arm, options.score().orElse(null)))
        .toArray(Forecast[]::new);
  }

  private static Labels folds(Input input, Labels cluster) {
    Labels folds = input.labels("fold");
    if (folds != null && cluster != null) {
      Clusters.requireConstant(input, "fold", cluster.members(), "folds must keep clusters whole");
    }
    return folds;
  }

  private static List<Cohort> cohorts(
      CalibrationRows sample, CalibrationOptions options, Forecast[] forecasts, Labels folds) {
    int[] all = Rows.all(sample.size);
    double[] propensity = Rows.map(all, row -> Arms.clip(options, sample.propensity[row]));
    boolean binary =
        options.level() == Level.UNIT
            && options.outcomeType().orElse(OutcomeType.BINARY) == OutcomeType.BINARY
            && Arrays.stream(sample.y).allMatch(y -> y == 0 || y == 1);
    int[] counted = Rows.filter(all, row -> sample.mass(row) > 0);
    return Arrays.stream(sample.group == null ? new int[][] {counted} : sample.group.split(counted))
        .map(rows -> new Cohort(sample, rows, propensity, forecasts, folds, binary))
        .toList();
  }

  static Input without(Input input, Predicate<String> dropped) {
    Map<String, Column> columns = new LinkedHashMap<>(input.frame().columns());
    columns.keySet().removeIf(dropped);
    return input.derived(columns, input.size(), input.origin());
  }
}
