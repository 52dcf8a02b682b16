package org.causalband;

import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import org.causalband.internal.Storage;

/** One call for Γ-values: the test behind an effect's interval, solved for gamma. */
final class GammaCall {
  private final Query query;
  private final int units;
  private final Storage.Room room;
  private final Unbounded unbounded;

  private GammaCall(Source source, Query query, Storage storage) {
    this.query = query;
    units = source.roster().size();
    int rows = source.roster().resultRows(query.alphas.length, 12);
    room = storage.take(rows, List.of("gamma_value"), "significant");
    unbounded = new Unbounded(source.traits());
  }

  static GammaValues run(Source source, Query query, Storage storage) {
    GammaCall call = new GammaCall(source, query, storage);
    Notes notes = new Notes();
    source.batches(Question.gammaValues(query), notes, call::fill);
    call.unbounded.warn(
        notes,
        call.room.codes().limit(),
        "tests could not have been significant, because their intervals are unbounded");
    Map<String, Column> columns = source.roster().keys(query.alphas, null);
    columns.put("gamma_value", Column.of(call.room.numbers().get(0)));
    columns.put("significant", new Column(Column.Type.LOGICAL, call.room.codes(), List.of()));
    String guarantee = Guarantees.gammaValues(source.traits(), query, notes);
    return new GammaValues(columns, guarantee, notes.warnings(), source.roster());
  }

  private void fill(Batch batch) {
    boolean searched = batch.kind() == Kind.NEW || query.method == Method.PAC;
    batch.scan(
        searched,
        block -> {
          if (!searched) {
            batch.judge().tailOdds(block.missing(), block.outcomesAt(query.margin));
          }
          for (int setting = 0; setting < query.alphas.length; setting++) {
            if (searched) {
              search(block, query.alphas[setting]);
            } else {
              solve(block, query.alphas[setting]);
            }
            block.store(block.values, room.numbers().get(0), setting * units);
            block.store(block.found, room.codes(), setting * units);
          }
        });
  }

  /** With one outcome observed all weight is odds, and {@code miss = alpha} has a closed root. */
  private void solve(Block block, double alpha) {
    ArmBlock missing = block.missing();
    double total = block.batch.judge().totals.odds();
    double level = alpha + Rule.TOLERANCE;
    for (int i = 0; i < block.size; i++) {
      double own = missing.odds[i];
      double whole = total + own;
      double above = missing.work[i] + own;
      double below = total - missing.work[i];
      boolean found = below > 0 && above <= level * whole && own < Double.POSITIVE_INFINITY;
      double value = 1;
      if (found) {
        value =
            query.method == Method.SHARP
                ? alpha * (whole / above)
                : Math.sqrt(alpha / (1 - alpha) * (below / above));
      } else if (!(own * (1 - level) <= level * total) || total == 0) {
        unbounded.add(block, i, alpha, 1);
      }
      block.values[i] = Math.max(1, value);
      block.found[i] = (byte) (found ? 1 : 0);
    }
  }

  private void search(Block block, double alpha) {
    for (int i = 0; i < block.size; i++) {
      int unit = i;
      DoublePredicate found = gamma -> block.finds(unit, query.margin, alpha, gamma);
      block.values[i] = 1;
      block.found[i] = 0;
      if (found.test(1)) {
        block.found[i] = 1;
        block.values[i] =
            query.method == Method.PAC
                ? Inversion.largestGridGamma(found)
                : Inversion.largestGamma(found);
      } else if (block.status[i] == Block.UNBOUNDED) {
        unbounded.add(block, i, alpha, 1);
      }
    }
  }
}
