package org.causalband;

import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import org.causalband.internal.Search;
import org.causalband.internal.Storage;

/** One call for Γ-values: the test behind an effect's interval, solved for gamma. */
final class GammaCall {
  private static final long ONE = Double.doubleToRawLongBits(1);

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
    roots(missing.odds, missing.work, total, alpha, block.size, block.values);
    for (int i = 0; i < block.size; i++) {
      double own = missing.odds[i];
      double tail = missing.work[i];
      // Masks, since a branch on which units are significant would often be mispredicted.
      int found =
          Search.below(tail, total)
              & ~Search.below(level * (total + own), tail + own)
              & Search.below(own, Double.POSITIVE_INFINITY);
      // Positive doubles order as their bits do.
      long bits = Double.doubleToRawLongBits(block.values[i]) & found;
      block.values[i] = Double.longBitsToDouble(Math.max(ONE, bits));
      block.found[i] = (byte) -found;
      if ((!(own * (1 - level) <= level * total) || total == 0) && found == 0) {
        unbounded.add(block, i, alpha, 1);
      }
    }
  }

  /** The method is chosen outside the loops, so they vectorise. */
  private void roots(
      double[] own, double[] tail, double total, double alpha, int size, double[] roots) {
    if (query.method == Method.SHARP) {
      for (int i = 0; i < size; i++) {
        roots[i] = alpha * ((total + own[i]) / (tail[i] + own[i]));
      }
    } else {
      double odds = alpha / (1 - alpha);
      for (int i = 0; i < size; i++) {
        roots[i] = Math.sqrt(odds * ((total - tail[i]) / (tail[i] + own[i])));
      }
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
