package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Predictions;

/** Outcome models fitted on part of a study, with the calibration that their held-out rows give. */
final class FoldModels {

  final int[][] heldOut;
  final int[] rows;
  final WeightModels weights;

  final Design design;
  final double alpha;
  private final List<Double> levels;
  // By arm and fold; null where the fold holds out no row of the arm.
  private final Model[][] models;
  // By output and study row: each held-out row's prediction for its own arm.
  private final double[][] predicted;
  private final int[] foldOf;
  private boolean gaveOneValue;
  private final Map<Use, CalibrationSet> calibrations = new HashMap<>();

  /** What a calibration is for: the tail that its quantiles leave, and whether for the target. */
  private record Use(double tail, boolean shifted) {}

  /**
   * Fits the models.
   *
   * @param name what sets these models' names apart; empty for the main ones
   * @param heldOut the draws of each fold; all other {@code draws} train its models
   * @param alpha the miscoverage that the quantile levels follow
   */
  FoldModels(
      Design design,
      Splits splits,
      String name,
      int[] draws,
      int[][] heldOut,
      double alpha,
      ModelHost host) {
    this.design = design;
    this.heldOut = heldOut;
    this.alpha = alpha;
    // An arm is used at alpha or, for new units, at half of it; on one side or on two.
    levels =
        DoubleStream.of(alpha / 4, alpha / 2, alpha)
            .flatMap(tail -> DoubleStream.of(tidy(tail), tidy(1 - tail)))
            .distinct()
            .sorted()
            .boxed()
            .toList();
    rows = design.rows(Arrays.stream(heldOut).flatMapToInt(IntStream::of).toArray());
    models = new Model[2][heldOut.length];
    predicted = new double[design.usesQuantiles() ? levels.size() : 1][design.sample.size];
    foldOf = new int[design.sample.size];
    for (int fold = 0; fold < heldOut.length; fold++) {
      fit(
          fold,
          SavedNames.title(name, fold, heldOut.length),
          design.rows(design.isOutOfBag() ? draws : splits.without(draws, heldOut[fold])),
          host);
    }
    weights = new WeightModels(design, splits, name, draws, heldOut, host);
  }

  private static double tidy(double level) {
    double tidy = Double.parseDouble(Text.number(level, 14));
    return tidy < 1 ? tidy : Math.nextDown(1.0);
  }

  private void fit(int fold, String title, int[] trainRows, ModelHost host) {
    for (Arm arm : Arm.values()) {
      int[] held = design.inArm(design.rows(heldOut[fold]), arm);
      if (held.length == 0) {
        continue;
      }
      String name = SavedNames.outcomeModel(arm, title);
      int[] train = design.inArm(trainRows, arm);
      if (train.length == 0) {
        throw Refusal.of(
            "The " + name + " has no rows to train on. Use fewer or larger groups, or a split that",
            " spreads each arm over several folds.");
      }
      Model model = design.models().outcomeModel(name, train, levels);
      models[arm.ordinal()][fold] = model;
      double[][] values =
          design.isOutOfBag() ? model.heldOut(host) : model.predict(host, design.cohort, held);
      gaveOneValue |= values.length < predicted.length;
      Training.put(values, held, predicted);
      IntStream.of(held).forEach(row -> foldOf[row] = fold + 1);
    }
  }

  /** The calibration for two-sided intervals with one outcome observed. */
  CalibrationSet calibration(boolean shifted) {
    return calibration(new Use(alpha / 2, shifted && design.isShifted()));
  }

  /** The calibration for quantiles that leave this tail. */
  CalibrationSet calibration(double tail, boolean shifted) {
    return calibration(new Use(tail, shifted));
  }

  private synchronized CalibrationSet calibration(Use use) {
    return calibrations.computeIfAbsent(
        design.usesQuantiles() ? use : new Use(0, use.shifted),
        unused -> {
          Map<String, Column> columns =
              design.cohort.take(rows, "y", "treated", "group", "cluster");
          weights.addHeldOut(columns, rows, use.shifted);
          columns.put("fold", Column.of(Rows.take(foldOf, rows)));
          double[][] held =
              Arrays.stream(predicted).map(all -> Rows.take(all, rows)).toArray(double[][]::new);
          for (Arm arm : Arm.values()) {
            put(columns, arm, null, held, use.tail);
          }
          return CalibrationSet.ofFit(design.cohort.frame(rows, columns), design.options);
        });
  }

  void put(Map<String, Column> columns, Arm arm, String fold, double[][] values, double tail) {
    Map<String, Integer> outputs =
        design.usesQuantiles()
            ? Map.of("lo", levels.indexOf(tidy(tail)), "hi", levels.indexOf(tidy(1 - tail)))
            : Map.of("mu", 0);
    outputs.forEach(
        (stem, output) ->
            columns.put(
                Predictions.foldColumn(Arms.column(arm, stem), fold),
                Column.of(values[Math.min(output, values.length - 1)])));
  }

  /** See {@link IdleLearners}. A control model has seen no treated row. */
  List<String> checkLearning(ModelHost host) {
    int[] treated = design.inArm(rows, Arm.TREATED);
    // A model of whole clusters needs all of each one's members.
    int[] probed =
        design.sample.cluster == null
            ? IntStream.of(treated).limit(IdleLearners.PROBED).toArray()
            : treated;
    return Arrays.stream(models[Arm.CONTROL.ordinal()])
        .filter(Objects::nonNull)
        .findFirst()
        .map(
            control ->
                IdleLearners.check(
                    Rows.take(design.sample.y, probed),
                    Rows.take(predicted[0], probed),
                    control.predict(host, design.cohort, probed)[0]))
        .orElse(List.of());
  }

  int outputs() {
    return predicted.length;
  }

  /** Null where the fold holds out no row of the arm. */
  Model model(Arm arm, int fold) {
    return models[arm.ordinal()][fold];
  }

  FoldPredictions predictions() {
    return new FoldPredictions(this);
  }

  /** Whether quantiles were wanted, and the learner has only a mean. */
  boolean lacksQuantiles() {
    return design.wantsQuantiles() && (gaveOneValue || !design.usesQuantiles());
  }

  /** The ensembles among these models and their weights' models. */
  List<Ensemble> ensembles() {
    return Stream.concat(Stream.of(models).flatMap(Stream::of), weights.models())
        .flatMap(
            model -> model instanceof GroupModels each ? Stream.of(each.models) : Stream.of(model))
        .filter(Ensemble.class::isInstance)
        .map(Ensemble.class::cast)
        .toList();
  }
}
