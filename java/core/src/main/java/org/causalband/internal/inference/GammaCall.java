package org.causalband.internal.inference;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import org.causalband.Column;
import org.causalband.Method;
import org.causalband.Query;
import org.causalband.internal.Faults;
import org.causalband.internal.Rows;
import org.causalband.internal.Storage;
import org.causalband.internal.bounds.Crossing;
import org.causalband.internal.bounds.PacBound;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Margins;
import org.causalband.internal.data.Outcome;
import org.causalband.internal.kernel.Inversion;
import org.causalband.internal.kernel.ThresholdRule;

/** One call for Γ-values: the test behind an effect's interval, solved for gamma. */
final class GammaCall {
  // 1.01 to this power is about 1e15, the largest gamma.
  private static final int MOST_STEPS = 3472;

  private final Query query;
  private final int units;
  private final Storage.Room room;
  private final Unbounded unbounded;
  private final LongAdder empty = new LongAdder();

  private GammaCall(Source source, Query query, Storage storage) {
    this.query = query;
    units = source.index().size();
    int rows = source.index().resultRows(query.alphas().size(), 12);
    room = storage.take(rows, List.of("gamma_value"), "significant");
    unbounded = new Unbounded(source.assumptions());
  }

  static Answer run(Source source, Query query, Storage storage) {
    GammaCall call = new GammaCall(source, query, storage);
    CallDiagnostics diagnostics = new CallDiagnostics();
    source.batches(Question.gammaValues(query), diagnostics, call::fill);
    call.unbounded.warn(
        diagnostics,
        call.room.codes().limit(),
        "tests could not have been significant, because their intervals are unbounded");
    diagnostics.warnOfEmpty(call.empty.sum(), call.room.codes().limit());
    Map<String, Column> columns = source.index().keys(query.alphas(), null);
    columns.put("gamma_value", Column.of(call.room.numbers().get(0)));
    columns.put("significant", Column.logical(call.room.codes()));
    String guarantee = Guarantees.gammaValues(source.assumptions(), query, diagnostics);
    return new Answer(columns, guarantee, diagnostics.warnings(), source.index());
  }

  private void fill(Batch batch) {
    boolean searched =
        batch.pattern() == ObservationPattern.NEW
            || Margins.isRange(query)
            || query.method() == Method.PAC
            || Outcome.of(batch.options()) instanceof Outcome.Bounded;
    List<Inverse> searches =
        searched
            ? query.alphas().stream()
                .map(
                    alpha ->
                        new Inverse(
                            alpha,
                            batch.bounder(alpha, 1),
                            batch.canCross()
                                ? Crossing.ofGamma(
                                    batch.plus(), batch.minus(), batch.share(batch.plus()), alpha)
                                : null))
                .toList()
            : List.of();
    batch.scan(
        searched,
        block -> {
          for (int setting = 0; setting < query.alphas().size(); setting++) {
            double alpha = query.alphas().get(setting);
            if (searched) {
              search(block, searches.get(setting));
            } else {
              // Looking for empty intervals overwrites the test.
              if (setting == 0 || block.mayBeEmpty()) {
                block.test(query.margin());
              }
              solve(block, alpha);
            }
            if (block.mayBeEmpty()) {
              withdrawEmpty(block, alpha);
            }
            block.store(block.values, room.numbers().get(0), setting * units);
            block.store(block.found, room.codes(), setting * units);
          }
        });
  }

  private void withdrawEmpty(EffectBuffer block, double alpha) {
    for (int i = 0; i < block.size; i++) {
      if (block.found[i] == 1 && block.isEmpty(i, alpha, 1)) {
        block.values[i] = 1;
        block.found[i] = 0;
        empty.increment();
      }
    }
  }

  /** With one outcome observed all weight is odds, and {@code miss = alpha} has a closed root. */
  private void solve(EffectBuffer block, double alpha) {
    double[] own = block.missing().odds;
    double[] tail = block.missing().work;
    double[] spare = block.spare;
    int size = block.size;
    double total = block.batch.bound().totals.odds();
    double level = Math.min(alpha + ThresholdRule.TOLERANCE, Math.nextDown(1.0));
    roots(own, tail, total, alpha, size, block.values);
    for (int i = 0; i < size; i++) {
      spare[i] = level * (total + own[i]) - (tail[i] + own[i]);
    }
    // By the sign's bit, since a branch on which units are significant would be mispredicted.
    for (int i = 0; i < size; i++) {
      block.found[i] = (byte) (~Double.doubleToRawLongBits(spare[i]) >>> 63);
    }
    for (int i = 0; i < size; i++) {
      spare[i] = Faults.ifNegative(level * total - (1 - level) * own[i]);
    }
    boolean anyUnbounded = total == 0 || Faults.any(spare, 0, size);
    for (int i = 0; anyUnbounded && i < size; i++) {
      if (total == 0 || spare[i] != 0) {
        block.values[i] = 1;
        block.found[i] = 0;
        unbounded.add(block, i, alpha, 1);
      }
    }
  }

  /** A unit that is not significant has its root below 1, and gets 1. */
  private void roots(
      double[] own, double[] tail, double total, double alpha, int size, double[] roots) {
    if (query.method() == Method.SHARP) {
      for (int i = 0; i < size; i++) {
        roots[i] = Math.max(1, alpha * ((total + own[i]) / (tail[i] + own[i])));
      }
    } else {
      double odds = alpha / (1 - alpha);
      for (int i = 0; i < size; i++) {
        roots[i] = Math.sqrt(Math.max(1, odds * ((total - tail[i]) / (tail[i] + own[i]))));
      }
    }
  }

  /**
   * What the units of a batch share at one alpha; {@code crossing} is null if they are bisected.
   */
  private record Inverse(double alpha, Predicate<EffectBuffer> atGammaOne, Crossing crossing) {}

  private void search(EffectBuffer block, Inverse search) {
    boolean anyUnbounded = search.atGammaOne.test(block);
    for (int i = 0; i < block.size; i++) {
      boolean found = block.leavesOut(i, query.margin(), query.upperMargin());
      if (anyUnbounded && !found && block.status[i] == EffectBuffer.UNBOUNDED) {
        unbounded.add(block, i, search.alpha, 1);
      }
      block.found[i] = (byte) (found ? 1 : 0);
      block.values[i] = found ? largestGamma(block, i, search) : 1;
    }
  }

  private double largestGamma(EffectBuffer block, int i, Inverse search) {
    double most =
        search.crossing == null
            ? Double.NaN
            : -search.crossing.price(
                block.plus, block.minus, i, block.room(i, query.margin(), query.upperMargin()));
    // Bisecting towards a known answer costs little, and gives every method the same last digits.
    DoublePredicate found =
        Double.isNaN(most)
            ? gamma -> block.finds(i, query.margin(), query.upperMargin(), search.alpha, gamma)
            : gamma -> gamma <= most;
    return query.method() == Method.PAC ? largestGridGamma(found) : Inversion.largestGamma(found);
  }

  /** The last gamma on the PAC grid that passes. Gamma 1 is known to pass. */
  private static double largestGridGamma(DoublePredicate passes) {
    // Each step that is reached costs a threshold, so the search climbs in short strides.
    int stride = 16;
    int high = stride;
    for (; passes.test(PacBound.gridGamma(high)); high += stride) {
      if (high > MOST_STEPS) {
        return Double.POSITIVE_INFINITY;
      }
    }
    int lost =
        Rows.firstPassing(high - stride + 1, high, step -> !passes.test(PacBound.gridGamma(step)));
    return PacBound.gridGamma(lost - 1);
  }
}
