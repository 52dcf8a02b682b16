package org.causalband.internal.inference;

import java.util.List;
import java.util.function.Consumer;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.ResultIndex;

/** Units together with what judges them: a calibration, or a fit with its models. */
public interface Source {
  /** Effect intervals by the nested method, for some result rows at one setting. */
  record Nested(int setting, int[] places, double[] lower, double[] upper) {}

  ResultIndex index();

  Assumptions assumptions();

  /** The same units, judged as themselves and not for the population of any survey weights. */
  default Source unweighted() {
    return this;
  }

  /** Hands over every unit in exactly one batch, but for those that {@link #nested} answers. */
  void batches(Question question, CallDiagnostics diagnostics, Consumer<Batch> sink);

  default List<Nested> nested(Question question, CallDiagnostics diagnostics) {
    return List.of();
  }
}
