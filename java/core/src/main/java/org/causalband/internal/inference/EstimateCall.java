package org.causalband.internal.inference;

import java.nio.DoubleBuffer;
import org.causalband.Column;
import org.causalband.Query;
import org.causalband.Side;
import org.causalband.internal.data.Grid;

/** Point predictions to go with intervals. They are the same for every setting and side. */
final class EstimateCall {
  private EstimateCall() {}

  static Column run(Source source, Question asked) {
    int units = source.index().size();
    int settings = Grid.settings(asked.query());
    double[] values = new double[source.index().resultRows(settings, 8)];
    DoubleBuffer column = DoubleBuffer.wrap(values);
    Query query = Query.withDefaults().with(asked.query().population());
    source.batches(
        new Question(asked.outcome(), Side.BOTH, query, false, asked.mostAlpha()),
        new CallDiagnostics(),
        batch ->
            batch.scan(
                false,
                block -> {
                  for (int i = 0; i < block.size; i++) {
                    block.values[i] = block.estimate(i);
                  }
                  for (int setting = 0; setting < settings; setting++) {
                    block.store(block.values, column, setting * units);
                  }
                }));
    return Column.of(values);
  }
}
