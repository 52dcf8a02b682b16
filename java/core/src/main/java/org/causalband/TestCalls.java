package org.causalband;

import java.util.Map;
import java.util.function.DoublePredicate;
import org.causalband.Rule.Totals;

/** P-values and Γ-values: the same test, solved for alpha and for gamma. */
final class TestCalls {
  private TestCalls() {}

  static PValues pValues(Source source, Query query) {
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
                batch.kind() == Kind.NEW, block -> pValues(block, query, values, roster.size())));
    Map<String, Column> columns = roster.keys(null, query.gammas);
    columns.put("p_value", Column.of(values));
    return new PValues(
        columns, Guarantees.pValues(source.traits(), query, notes), notes.warnings(), roster);
  }

  private static void pValues(Block block, Query query, double[] values, int units) {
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
                : Inversion.smallestAlpha(alpha -> finds(block, unit, query, alpha, gamma));
      }
    }
  }

  static GammaValues gammaValues(Source source, Query query) {
    Roster roster = source.roster();
    int rows = roster.resultRows(query.alphas.length, 12);
    Found found = new Found(new double[rows], new int[rows], new Unbounded(source.traits()));
    Notes notes = new Notes();
    source.batches(
        Question.gammaValues(query),
        notes,
        batch -> {
          boolean searched = batch.kind() == Kind.NEW || query.method == Method.PAC;
          batch.scan(
              searched,
              block -> {
                if (!searched) {
                  batch.judge().tailOdds(block.missing(), block.outcomesAt(query.margin));
                }
                for (int setting = 0; setting < query.alphas.length; setting++) {
                  if (searched) {
                    found.search(block, query, query.alphas[setting], setting * roster.size());
                  } else {
                    found.solve(block, query, query.alphas[setting], setting * roster.size());
                  }
                }
              });
        });
    found.unbounded.warn(
        notes,
        rows,
        "tests could not have been significant, because their intervals are unbounded");
    Map<String, Column> columns = roster.keys(query.alphas, null);
    columns.put("gamma_value", Column.of(found.values));
    columns.put("significant", Column.logical(found.significant));
    return new GammaValues(
        columns, Guarantees.gammaValues(source.traits(), query, notes), notes.warnings(), roster);
  }

  private static boolean finds(Block block, int i, Query query, double alpha, double gamma) {
    block.bound(i, alpha, gamma);
    return block.excludes(i, query.margin);
  }

  private record Found(double[] values, int[] significant, Unbounded unbounded) {
    /** With one outcome observed all weight is odds, and {@code miss = alpha} has a closed root. */
    void solve(Block block, Query query, double alpha, int offset) {
      ArmBlock missing = block.missing();
      Totals totals = block.batch.judge().totals;
      double level = alpha + Rule.TOLERANCE;
      for (int i = 0; i < block.size; i++) {
        double own = missing.odds[i];
        double whole = totals.odds() + own;
        double above = missing.work[i] + own;
        double below = totals.odds() - missing.work[i];
        boolean found = below > 0 && above <= level * whole && own < Double.POSITIVE_INFINITY;
        double value = 1;
        if (found) {
          value =
              query.method == Method.SHARP
                  ? alpha * (whole / above)
                  : Math.sqrt(alpha / (1 - alpha) * (below / above));
        } else if (!(own * (1 - level) <= level * totals.odds()) || totals.odds() == 0) {
          unbounded.add(block, i, alpha, 1);
        }
        int at = offset + block.place(i);
        values[at] = Math.max(1, value);
        significant[at] = found ? 1 : 0;
      }
    }

    void search(Block block, Query query, double alpha, int offset) {
      for (int i = 0; i < block.size; i++) {
        int unit = i;
        int at = offset + block.place(i);
        DoublePredicate found = gamma -> finds(block, unit, query, alpha, gamma);
        values[at] = 1;
        if (found.test(1)) {
          significant[at] = 1;
          values[at] =
              query.method == Method.PAC
                  ? Inversion.largestGridGamma(found)
                  : Inversion.largestGamma(found);
        } else if (block.status[i] == Block.UNBOUNDED) {
          unbounded.add(block, i, alpha, 1);
        }
      }
    }
  }
}
