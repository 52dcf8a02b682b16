package org.causalband.internal.inference;

import org.causalband.Arm;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.internal.Storage;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.WorkflowSettings;

/** Intervals that contain an outcome that is itself an interval (Lei and Candès, Algorithm 2). */
public final class IntervalOutcomes {
  private IntervalOutcomes() {}

  public static Answer bound(Input frame, Input units, Query query) {
    CalibrationSet calibration = CalibrationSet.ofIntervals(frame, query.side());
    Query plain =
        Grid.orAlpha(query, WorkflowSettings.DEFAULT_ALPHA)
            .withGamma(1)
            .with(Method.MARGINAL)
            .with(Population.CONTROL);
    Source source = new CalibrationSource(calibration, units);
    return IntervalCall.run(
        source,
        Question.outcome(Arm.CONTROL, plain),
        new CallDiagnostics(),
        Storage.HEAP,
        () -> Guarantees.intervalOutcomes(calibration.assumptions(), plain));
  }
}
