package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;

/** What gamma each observed covariate would amount to, if it were hidden (Yin and others, 4.3). */
final class GammaBenchmarks {
  private static final int FOLDS = 4;
  private static final List<String> NAMES = List.of("q25", "median", "q75", "q90", "q95", "max");
  private static final double[] LEVELS = {0.25, 0.5, 0.75, 0.9, 0.95, 1};

  private GammaBenchmarks() {}

  static Answer run(
      Design design, Splits splits, List<String> sets, boolean[] whole, ModelHost host) {
    if (design.propensity != Assumptions.Propensity.FITTED) {
      throw new InputException(
          "benchmark_gamma refits the propensity without each covariate, but this fit was given a"
              + " known propensity. Fit again without it; a randomized trial needs no benchmark.");
    }
    if (sets.isEmpty()) {
      throw new InputException("benchmark_gamma was given no covariates. Name at least one.");
    }
    int[][] folds = splits.deal(Rows.all(design.draws()), FOLDS, SavedNames.BENCHMARK);
    Model[] complete = new Model[folds.length];
    double[] full = crossFit(design, splits, folds, complete, null, -1, host);
    List<double[]> ratios = new ArrayList<>();
    for (int set = 0; set < sets.size(); set++) {
      double[] reduced =
          crossFit(
              design,
              splits,
              folds,
              complete,
              sets.get(set),
              whole[set] ? Training.EVERY_COVARIATE : set,
              host);
      double[] ofSet =
          Rows.map(
              Rows.all(design.draws()),
              draw -> oddsRatio(full[design.firstRow(draw)], reduced[design.firstRow(draw)]));
      Arrays.sort(ofSet);
      ratios.add(ofSet);
    }
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("covariate", Column.of(sets.toArray(String[]::new)));
    for (int i = 0; i < LEVELS.length; i++) {
      double level = LEVELS[i];
      columns.put(
          NAMES.get(i),
          Column.of(ratios.stream().mapToDouble(r -> Sums.quantile(r, level)).toArray()));
    }
    return new Answer(
        columns,
        "These are quantiles, over the study's "
            + design.drawNoun()
            + "s, of the factor by which each covariate changes the fitted odds of treatment; they"
            + " include the model's own noise, and guarantee nothing about hidden covariates.");
  }

  /**
   * Out of fold, since a flexible model's fit to its own rows would pass for confounding.
   *
   * @param complete each fold's model of every covariate, which the first call fills in
   */
  private static double[] crossFit(
      Design design,
      Splits splits,
      int[][] folds,
      Model[] complete,
      String label,
      int set,
      ModelHost host) {
    double[] propensity = new double[design.sample.size];
    for (int fold = 0; fold < folds.length; fold++) {
      String title = SavedNames.title(SavedNames.BENCHMARK, fold, folds.length);
      int[] train = design.rows(splits.without(Rows.all(design.draws()), folds[fold]));
      int[] rows = design.rows(folds[fold]);
      Model model =
          design
              .models()
              .benchmarkModel(
                  SavedNames.propensityModel(label, title), title, train, set, complete[fold]);
      if (label == null) {
        complete[fold] = model;
      }
      Rows.put(model.predict(host, design.cohort, rows)[0], rows, propensity);
    }
    return propensity;
  }

  private static double oddsRatio(double with, double without) {
    double ratio = with * (1 - without) / (without * (1 - with));
    return with == without ? 1 : Math.max(ratio, 1 / ratio);
  }
}
