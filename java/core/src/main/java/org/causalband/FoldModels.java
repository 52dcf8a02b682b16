package org.causalband;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/** Outcome models fitted on part of a study, with the calibration that their held-out rows give. */
final class FoldModels {
  private static final int PREDICTIONS_AT_ONCE = 1 << 23;

  final int[][] heldOut;
  final int[] rows;
  final WeightModels weights;

  private final Design design;
  private final double alpha;
  private final List<Double> levels;
  // By arm and fold; null where the fold holds out no row of the arm.
  private final ModelSpec[][] models;
  // By output and study row: each held-out row's prediction for its own arm.
  private final double[][] predicted;
  private final int[] foldOf;
  private final Map<Use, Calibration> calibrations = new HashMap<>();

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
      Plan.Host host) {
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
    models = new ModelSpec[2][heldOut.length];
    predicted = new double[design.usesQuantiles() ? levels.size() : 1][design.sample.size];
    foldOf = new int[design.sample.size];
    for (int fold = 0; fold < heldOut.length; fold++) {
      fit(
          fold,
          title(name, fold, heldOut.length),
          design.rows(splits.without(draws, heldOut[fold])),
          host);
    }
    weights = new WeightModels(design, splits, name, draws, heldOut, host);
  }

  /** The end of a model's name, such as " (fold 2 of 10)". */
  static String title(String stage, int fold, int folds) {
    String part =
        folds > 1 ? "fold " + (fold + 1) + " of " + folds : stage.isEmpty() ? "training fold" : "";
    return " (" + stage + (stage.isEmpty() || part.isEmpty() ? "" : ", ") + part + ")";
  }

  private static double tidy(double level) {
    double tidy = Double.parseDouble(Text.number(level, 14));
    return tidy < 1 ? tidy : Math.nextDown(1.0);
  }

  private void fit(int fold, String title, int[] trainRows, Plan.Host host) {
    for (Arm arm : Arm.values()) {
      int[] held = design.inArm(design.rows(heldOut[fold]), arm);
      if (held.length == 0) {
        continue;
      }
      String name = Text.name(arm) + " outcome model" + title;
      int[] train = design.inArm(trainRows, arm);
      if (train.length == 0) {
        throw InputException.of(
            "The " + name + " has no rows to train on. Use fewer or larger groups, or a split that",
            " spreads each arm over several folds.");
      }
      ModelSpec model = design.outcomeModel(name, train, levels);
      models[arm.ordinal()][fold] = model;
      double[][] values = model.predict(host, design.cohort, held);
      for (int output = 0; output < values.length; output++) {
        Rows.put(values[output], held, predicted[output]);
      }
      IntStream.of(held).forEach(row -> foldOf[row] = fold + 1);
    }
  }

  /** The calibration for two-sided intervals with one outcome observed. */
  Calibration calibration(boolean shifted) {
    return calibration(new Use(alpha / 2, shifted && design.isShifted()));
  }

  private synchronized Calibration calibration(Use use) {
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
          return new Calibration(design.cohort.frame(rows, columns), design.options);
        });
  }

  private void put(
      Map<String, Column> columns, Arm arm, String fold, double[][] values, double tail) {
    Map<String, Integer> outputs =
        design.usesQuantiles()
            ? Map.of("lo", levels.indexOf(tidy(tail)), "hi", levels.indexOf(tidy(1 - tail)))
            : Map.of("mu", 0);
    outputs.forEach(
        (stem, output) ->
            columns.put(
                PredictionFrame.foldColumn(arm.column(stem), fold), Column.of(values[output])));
  }

  /**
   * Some rows that are to be judged.
   *
   * @param heldOut whether they are among this stage's held-out rows
   * @param shifted whether they stand for the target population
   */
  record Units(PredictionRows cohort, int[] rows, boolean heldOut, boolean shifted) {}

  /** Runs the models on the units, and hands them over in batches. */
  void batches(
      Units units,
      Question question,
      CallDiagnostics diagnostics,
      Plan.Host host,
      Consumer<Batch> sink) {
    PredictionRows cohort = units.cohort;
    boolean shifted = units.shifted && design.isShifted();
    Map<String, Column> known = cohort.take(units.rows, "y", "treated", "group");
    if (design.options.level() == Level.CLUSTER) {
      known.putAll(cohort.take(units.rows, "cluster"));
    }
    if (units.heldOut) {
      weights.addHeldOut(known, units.rows, shifted);
    } else {
      weights.add(known, cohort, units.rows, shifted, host);
    }
    ObservationPattern[] patterns = patterns(cohort.frame(units.rows, known), question);
    // Jackknife+ has a prediction for each unit and fold, so units go in portions.
    int portion =
        heldOut.length == 1
            ? Integer.MAX_VALUE
            : Math.max(64, PREDICTIONS_AT_ONCE / heldOut.length / predicted.length);
    int[][] parts =
        Rows.partition(
            Rows.all(patterns.length),
            2 * (cohort.index.size() / portion + 1),
            i ->
                2 * (cohort.place(units.rows[i]) / portion)
                    + (patterns[i] == ObservationPattern.NEW ? 1 : 0));
    for (int[] part : parts) {
      if (part.length > 0) {
        double tail = alpha * patterns[part[0]].share() / (question.side() == Side.BOTH ? 2 : 1);
        int[] partRows = Rows.take(units.rows, part);
        Map<String, Column> columns = new HashMap<>();
        known.forEach((name, column) -> columns.put(name, column.take(part)));
        for (Arm arm : Arm.values()) {
          int[] needing = Rows.where(part.length, i -> patterns[part[i]].needs(arm, question));
          predict(columns, arm, cohort, partRows, needing, tail, host);
        }
        new Batches(calibration(new Use(tail, shifted)), question, diagnostics)
            .of(cohort.frame(partRows, columns), cohort.places(partRows), sink);
      }
    }
  }

  static ObservationPattern[] patterns(Input units, Question question) {
    ObservationPattern[] patterns = new ObservationPattern[units.size()];
    byte[] codes = question.outcome() == null ? Batches.patterns(units, Treatment.ZERO_ONE) : null;
    ObservationPattern[] all = ObservationPattern.values();
    Arrays.setAll(patterns, i -> codes == null ? ObservationPattern.OUTCOME : all[codes[i]]);
    return patterns;
  }

  /**
   * Only the rows that need an arm are shown to its models, so none sees a row it was fitted on.
   */
  private void predict(
      Map<String, Column> columns,
      Arm arm,
      PredictionRows cohort,
      int[] rows,
      int[] needing,
      double tail,
      Plan.Host host) {
    for (int fold = 0; needing.length > 0 && fold < heldOut.length; fold++) {
      ModelSpec model = models[arm.ordinal()][fold];
      if (model != null) {
        List<double[]> spread = new ArrayList<>();
        for (double[] values : model.predict(host, cohort, Rows.take(rows, needing))) {
          double[] all = Rows.filled(rows.length, Double.NaN);
          Rows.put(values, needing, all);
          spread.add(all);
        }
        boolean split = design.options.resampling() == Resampling.SPLIT;
        put(
            columns,
            arm,
            split ? null : String.valueOf(fold + 1),
            spread.toArray(double[][]::new),
            tail);
      }
    }
  }
}
