package org.causalband.internal.inference;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.causalband.Column;
import org.causalband.Query;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Storage;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.Ties;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;

/** Summarises effect intervals setting by setting, holding one setting's intervals at a time. */
final class CurveCall {
  private CurveCall() {}

  static Answer run(Source source, Query query) {
    if (query.correlations().size() > 1) {
      throw Refusal.of(
          "sensitivity_curve takes one correlation at a time. Give several to predict_effect.");
    }
    int settings = Grid.settings(query);
    double[] positive = new double[settings];
    double[] negative = new double[settings];
    double[] unbounded = new double[settings];
    double[] width = new double[settings];
    CallDiagnostics diagnostics = new CallDiagnostics();
    for (int setting = 0; setting < settings; setting++) {
      Question question = Question.effect(Grid.at(query, setting).withMinAlpha(false));
      IntervalCall call = new IntervalCall(source, question, diagnostics, Storage.HEAP);
      double[] widths = new double[call.status.limit()];
      for (int i = 0; i < widths.length; i++) {
        // An empty interval is a miss, not a finding.
        if (call.status.get(i) != EffectBuffer.EMPTY) {
          positive[setting] += isAbove(call.lower.get(i), query.upperMargin()) ? 1 : 0;
          negative[setting] += isAbove(-call.upper.get(i), -query.margin()) ? 1 : 0;
          unbounded[setting] += call.status.get(i) == EffectBuffer.UNBOUNDED ? 1 : 0;
          widths[i] = call.upper.get(i) - call.lower.get(i);
        }
      }
      positive[setting] /= widths.length;
      negative[setting] /= widths.length;
      unbounded[setting] /= widths.length;
      Arrays.parallelSort(widths);
      width[setting] = Sums.quantile(widths, 0.5);
    }
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put(
        "alpha", Column.of(Rows.map(Rows.all(settings), setting -> Grid.alpha(query, setting))));
    columns.put(
        "gamma", Column.of(Rows.map(Rows.all(settings), setting -> Grid.gamma(query, setting))));
    columns.put("positive", Column.of(positive));
    columns.put("negative", Column.of(negative));
    columns.put("unbounded", Column.of(unbounded));
    columns.put("median_width", Column.of(width));
    return new Answer(
        columns, Guarantees.curve(source.assumptions()), diagnostics.warnings(), null);
  }

  private static boolean isAbove(double end, double margin) {
    return end - margin > Ties.TOLERANCE * Math.abs(margin);
  }
}
