package org.causalband.internal.inference;

import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Method;
import org.causalband.Query;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.bounds.Crossing;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Margins;
import org.causalband.internal.data.ResultIndex;
import org.causalband.internal.kernel.Inversion;
import org.causalband.internal.kernel.ThresholdRule;

/** One call for p-values: the test behind an effect's interval, solved for alpha. */
final class PValueCall {
  private PValueCall() {}

  static Answer run(Source source, Query query) {
    if (query.method() == Method.PAC) {
      throw new InputException(
          "method 'pac' has no p-values: its guarantee is for one alpha, fixed in advance. Use"
              + " method 'marginal' or 'sharp', or gamma_values with method 'pac'.");
    }
    ResultIndex index = source.index();
    double[] values = new double[index.resultRows(query.gammas().size(), 8)];
    CallDiagnostics diagnostics = new CallDiagnostics();
    source.batches(
        Question.pValues(query),
        diagnostics,
        batch -> {
          List<Crossing> crossings =
              batch.canCross()
                  ? query.gammas().stream()
                      .map(
                          gamma ->
                              Crossing.ofAlpha(
                                  batch.plus(), batch.minus(), batch.share(batch.plus()), gamma))
                      .toList()
                  : null;
          batch.scan(
              batch.pattern() == ObservationPattern.NEW,
              block -> fill(block, query, crossings, values, index.size()));
        });
    Map<String, Column> columns = index.keys(null, query.gammas());
    columns.put("p_value", Column.of(values));
    return new Answer(
        columns,
        Guarantees.pValues(source.assumptions(), query, diagnostics),
        diagnostics.warnings(),
        index);
  }

  private static void fill(
      EffectBuffer block, Query query, List<Crossing> crossings, double[] values, int units) {
    CounterfactualBound bound = block.batch.bound();
    ArmBuffer missing = block.missing();
    boolean direct = block.batch.pattern() != ObservationPattern.NEW && !Margins.isRange(query);
    if (direct) {
      block.test(query.margin());
    }
    for (int setting = 0; setting < query.gammas().size(); setting++) {
      double gamma = query.gammas().get(setting);
      ThresholdRule rule = bound.rule(0, gamma);
      for (int i = 0; i < block.size; i++) {

        values[setting * units + block.place(i)] =
            direct && !block.isCutAt(i, query.margin())
                ? rule.miss(0, missing.work[i], bound.totals, 0, missing.odds[i])
                : search(block, i, query, gamma, crossings == null ? null : crossings.get(setting));
      }
    }
    for (int setting = 0; block.mayBeEmpty() && setting < query.gammas().size(); setting++) {
      for (int i = 0; i < block.size; i++) {
        int at = setting * units + block.place(i);
        if (isByEmptying(block, i, values[at], query.gammas().get(setting))) {
          values[at] = 1;
        }
      }
    }
  }

  /**
   * Whether the interval first leaves out the margin by becoming empty, which is no evidence. Near
   * alpha 1 every interval does, and such p-values are left as they are.
   */
  static boolean isByEmptying(EffectBuffer block, int i, double pValue, double gamma) {
    return pValue < 0.5 && block.isEmpty(i, pValue, gamma);
  }

  private static double search(
      EffectBuffer block, int i, Query query, double gamma, Crossing crossing) {
    double least =
        crossing == null
            ? Double.NaN
            : crossing.price(
                block.plus, block.minus, i, block.room(i, query.margin(), query.upperMargin()));
    return Double.isNaN(least)
        ? Inversion.smallestAlpha(
            alpha -> block.finds(i, query.margin(), query.upperMargin(), alpha, gamma))
        : Inversion.smallestAlpha(least);
  }
}
