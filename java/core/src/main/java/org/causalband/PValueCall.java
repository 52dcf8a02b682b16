package org.causalband;

import java.util.Map;

/** One call for p-values: the test behind an effect's interval, solved for alpha. */
final class PValueCall {
  private PValueCall() {}

  static PValues run(Source source, Query query) {
    if (query.method == Method.PAC) {
      throw new InputException(
          "method 'pac' has no p-values: its guarantee is for one alpha, fixed in advance. Use"
              + " method 'marginal' or 'sharp', or gamma_values with method 'pac'.");
    }
    Roster roster = source.roster();
    double[] values = new double[roster.resultRows(query.gammas.length, 8)];
    Notes notes = new Notes();
    source.batches(
        Question.pValues(query),
        notes,
        batch ->
            batch.scan(
                batch.kind() == Kind.NEW, block -> fill(block, query, values, roster.size())));
    Map<String, Column> columns = roster.keys(null, query.gammas);
    columns.put("p_value", Column.of(values));
    return new PValues(
        columns, Guarantees.pValues(source.traits(), query, notes), notes.warnings(), roster);
  }

  private static void fill(Block block, Query query, double[] values, int units) {
    Judge judge = block.batch.judge();
    ArmBlock missing = block.missing();
    boolean observed = block.batch.kind() != Kind.NEW;
    if (observed) {
      judge.tailOdds(missing, block.outcomesAt(query.margin));
    }
    for (int setting = 0; setting < query.gammas.length; setting++) {
      double gamma = query.gammas[setting];
      Rule rule = judge.rule(0, gamma);
      for (int i = 0; i < block.size; i++) {
        int unit = i;
        values[setting * units + block.place(i)] =
            observed
                ? rule.miss(0, missing.work[i], judge.totals, 0, missing.odds[i])
                : Inversion.smallestAlpha(alpha -> block.finds(unit, query.margin, alpha, gamma));
      }
    }
  }
}
