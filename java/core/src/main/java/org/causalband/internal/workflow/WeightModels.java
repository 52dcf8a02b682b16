package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.Column;
import org.causalband.internal.Check;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.Assumptions;

/**
 * A stage's propensities and density ratios: known ones, or from models that did not see the row.
 */
final class WeightModels {
  // Jackknife+ refits the outcome for each row, but weights gain nothing from more folds.
  private static final int MOST_FOLDS = 10;

  private final Design design;
  private final List<Model> propensityModels = new ArrayList<>();
  private final List<ShiftModel> shiftModels = new ArrayList<>();
  // By study row; filled for held-out rows.
  private final double[] propensity;
  private final double[] shift;

  WeightModels(
      Design design, Splits splits, String name, int[] draws, int[][] heldOut, ModelHost host) {
    this.design = design;
    propensity = design.sample.propensity.clone();
    shift = design.sample.shift != null ? design.sample.shift : new double[design.sample.size];
    int folds = Math.min(MOST_FOLDS, heldOut.length);
    for (int fold = 0; fold < folds; fold++) {
      int[] held =
          IntStream.iterate(fold, k -> k < heldOut.length, k -> k + folds)
              .flatMap(k -> IntStream.of(heldOut[k]))
              .toArray();
      int[] rows = design.rows(held);
      int[] train = design.isOutOfBag() ? rows : design.rows(splits.without(draws, held));
      String title = SavedNames.title(name, fold, folds);
      if (design.propensity == Assumptions.Propensity.FITTED) {
        String model = SavedNames.propensityModel(null, title);
        propensityModels.add(design.models().propensityModel(model, train));
        Rows.put(unseen(propensityModels.get(fold), rows, host), rows, propensity);
      }
      if (design.targetRows > 0) {
        String model = SavedNames.shiftModel(title);
        ShiftModel fitted =
            new ShiftModel(
                design.models().shiftModel(model, train),
                model,
                (double) train.length / design.targetRows);
        shiftModels.add(fitted);
        Rows.put(fitted.ratios(unseen(fitted.model, rows, host), design.cohort, rows), rows, shift);
      }
    }
  }

  /** Adds the weights' columns for rows that this stage held out. */
  void addHeldOut(Map<String, Column> columns, int[] rows, boolean shifted) {
    columns.put("propensity", Column.of(Rows.take(propensity, rows)));
    if (shifted) {
      columns.put("shift", Column.of(Rows.take(shift, rows)));
    }
  }

  /** Adds the weights' columns for rows that none of this stage's models saw. */
  void add(
      Map<String, Column> columns,
      PredictionRows cohort,
      int[] rows,
      boolean shifted,
      ModelHost host) {
    columns.putAll(cohort.take(rows, "propensity"));
    if (design.propensity == Assumptions.Propensity.FITTED) {
      columns.put(
          "propensity",
          mean(propensityModels.stream().map(m -> m.predict(host, cohort, rows)[0]).toList()));
    } else if (design.propensity == Assumptions.Propensity.CONSTANT) {
      columns.putIfAbsent("propensity", Column.of(Rows.filled(rows.length, propensity[0])));
    }
    if (shifted) {
      columns.put("shift", shift(cohort, rows, host));
    }
  }

  Column shift(PredictionRows cohort, int[] rows, ModelHost host) {
    return shiftModels.isEmpty()
        ? Column.of(Rows.take(cohort.input.values("shift", Check.WEIGHT), rows))
        : mean(
            shiftModels.stream()
                .map(each -> each.ratios(each.model.predict(host, cohort, rows)[0], cohort, rows))
                .toList());
  }

  private double[] unseen(Model model, int[] rows, ModelHost host) {
    return (design.isOutOfBag() ? model.heldOut(host) : model.predict(host, design.cohort, rows))
        [0];
  }

  Stream<Model> models() {
    return Stream.concat(propensityModels.stream(), shiftModels.stream().map(ShiftModel::model));
  }

  /** The propensity of each study row that this stage held out, by study row. */
  double[] propensity() {
    return propensity;
  }

  /**
   * A classifier of the target against the study, with the odds of the study's rows in its
   * training.
   */
  private record ShiftModel(Model model, String name, double prior) {
    double[] ratios(double[] chance, PredictionRows cohort, int[] rows) {
      double[] ratios = new double[rows.length];
      for (int i = 0; i < rows.length; i++) {
        if (chance[i] == 1) {
          throw Refusal.of(
              "The " + name + " is certain that ",
              new Refusal.Row(rows[i]),
              " of "
                  + cohort.input.title()
                  + " belongs to the target, so the study does not overlap",
              " the target there. Use a smoother propensity_model, or narrow the target.");
        }
        ratios[i] = prior * chance[i] / (1 - chance[i]);
      }
      return ratios;
    }
  }

  private static Column mean(List<double[]> folds) {
    double[] mean = new double[folds.get(0).length];
    for (int i = 0; i < mean.length; i++) {
      for (double[] fold : folds) {
        mean[i] += fold[i];
      }
      mean[i] /= folds.size();
    }
    return Column.of(mean);
  }
}
