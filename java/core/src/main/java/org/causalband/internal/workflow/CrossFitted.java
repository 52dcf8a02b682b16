package org.causalband.internal.workflow;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;

/**
 * Gathers each study row's weights and predictions for both arms, by models that did not see it.
 */
final class CrossFitted {
  private final Design design;
  private final ModelHost host;
  private final Map<String, double[]> columns = new LinkedHashMap<>();
  private int folds;

  CrossFitted(Design design, ModelHost host) {
    this.design = design;
    this.host = host;
  }

  /** Adds draws that {@code weighing} held out, and that one fold of a stage did not see. */
  void add(WeightModels weighing, FoldModels stage, int fold, int[] draws) {
    int[] rows = design.rows(draws);
    Map<String, Column> weights = new LinkedHashMap<>();
    weighing.addHeldOut(weights, rows, design.isShifted());
    weights.forEach((name, column) -> put(name, rows, column.toArray()));
    put("fold", rows, Rows.filled(rows.length, ++folds));
    for (Arm arm : Arm.values()) {
      // The arms go apart, since the stage and the own rows' effects have asked for those lists.
      for (Arm taken : Arm.values()) {
        int[] some = design.inArm(rows, taken);
        double[][] values = model(stage, arm, fold).predict(host, design.cohort, some);
        if (stage.outputs() > 1 && !stage.lacksQuantiles()) {
          // The innermost pair of quantiles is the steadiest.
          put(Arms.column(arm, "lo"), some, values[(values.length - 1) / 2]);
          put(Arms.column(arm, "hi"), some, values[values.length / 2]);
        } else {
          put(Arms.column(arm, "mu"), some, values[0]);
        }
      }
    }
  }

  /** A fold without rows of an arm has no model of it; any other fold's has not seen its rows. */
  private static Model model(FoldModels stage, Arm arm, int fold) {
    return IntStream.concat(IntStream.of(fold), IntStream.range(0, stage.heldOut.length))
        .mapToObj(other -> stage.model(arm, other))
        .filter(model -> model != null)
        .findFirst()
        .orElseThrow();
  }

  private void put(String name, int[] rows, double[] values) {
    Rows.put(
        values,
        rows,
        columns.computeIfAbsent(name, unused -> Rows.filled(design.sample.size, Double.NaN)));
  }

  /** The study as a prediction frame, with the {@code fold} that each row was predicted in. */
  Input frame() {
    int[] all = Rows.all(design.sample.size);
    Map<String, Column> frame = design.cohort.take(all, "y", "treated", "group", "cluster");
    columns.forEach((name, values) -> frame.put(name, Column.of(values)));
    return design.cohort.frame(all, frame);
  }
}
