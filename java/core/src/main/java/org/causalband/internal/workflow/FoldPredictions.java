package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.Level;
import org.causalband.Side;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Treatment;
import org.causalband.internal.inference.Batch;
import org.causalband.internal.inference.Batches;
import org.causalband.internal.inference.CallDiagnostics;
import org.causalband.internal.inference.ObservationPattern;
import org.causalband.internal.inference.Question;

/** Runs a stage's models on units, and hands the units to its calibration. */
final class FoldPredictions {
  private static final int PREDICTIONS_AT_ONCE = 1 << 23;

  private final FoldModels stage;
  private final Design design;

  FoldPredictions(FoldModels stage) {
    this.stage = stage;
    design = stage.design;
  }

  /**
   * Some rows that are to be judged.
   *
   * @param heldOut whether they are among the stage's held-out rows
   * @param shifted whether they stand for the target population
   */
  record Units(PredictionRows cohort, int[] rows, boolean heldOut, boolean shifted) {}

  /** Runs the models on the units, and hands them over in batches. */
  void batches(
      Units units,
      Question question,
      CallDiagnostics diagnostics,
      ModelHost host,
      Consumer<Batch> sink) {
    PredictionRows cohort = units.cohort;
    boolean shifted = units.shifted && design.isShifted();
    Map<String, Column> known = cohort.take(units.rows, "y", "treated", "group");
    if (design.options.level() == Level.CLUSTER) {
      known.putAll(cohort.take(units.rows, "cluster"));
    }
    if (units.heldOut) {
      stage.weights.addHeldOut(known, units.rows, shifted);
    } else {
      stage.weights.add(known, cohort, units.rows, shifted, host);
    }
    ObservationPattern[] patterns = patterns(cohort.frame(units.rows, known), question);
    // Jackknife+ has a prediction for each unit and fold, so units go in portions.
    int portion =
        stage.heldOut.length == 1
            ? Integer.MAX_VALUE
            : Math.max(64, PREDICTIONS_AT_ONCE / stage.heldOut.length / stage.outputs());
    int[][] parts =
        Rows.partition(
            Rows.all(patterns.length),
            2 * (cohort.index.size() / portion + 1),
            i ->
                2 * (cohort.place(units.rows[i]) / portion)
                    + (patterns[i] == ObservationPattern.NEW ? 1 : 0));
    for (int[] part : parts) {
      if (part.length > 0) {
        double tail =
            stage.alpha * patterns[part[0]].share() / (question.side() == Side.BOTH ? 2 : 1);
        int[] partRows = Rows.take(units.rows, part);
        Map<String, Column> columns = new HashMap<>();
        known.forEach((name, column) -> columns.put(name, column.take(part)));
        for (Arm arm : Arm.values()) {
          int[] needing = Rows.where(part.length, i -> patterns[part[i]].needs(arm, question));
          predict(columns, arm, cohort, partRows, needing, tail, host);
        }
        new Batches(stage.calibration(tail, shifted), question, diagnostics)
            .of(cohort.frame(partRows, columns), cohort.places(partRows), sink);
      }
    }
  }

  static ObservationPattern[] patterns(Input units, Question question) {
    ObservationPattern[] patterns = new ObservationPattern[units.size()];
    byte[] codes =
        question.outcome() == null ? Batches.treatments(units, Treatment.ZERO_ONE) : null;

    Arrays.setAll(
        patterns,
        i -> codes == null ? ObservationPattern.OUTCOME : ObservationPattern.of(codes[i]));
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
      ModelHost host) {
    for (int fold = 0; needing.length > 0 && fold < stage.heldOut.length; fold++) {
      Model model = stage.model(arm, fold);
      if (model != null) {
        List<double[]> spread = new ArrayList<>();
        for (double[] values : model.predict(host, cohort, Rows.take(rows, needing))) {
          double[] all = Rows.filled(rows.length, Double.NaN);
          Rows.put(values, needing, all);
          spread.add(all);
        }
        boolean split = !design.options.resampling().hasFolds();
        stage.put(
            columns,
            arm,
            split ? null : String.valueOf(fold + 1),
            spread.toArray(double[][]::new),
            tail);
      }
    }
  }
}
