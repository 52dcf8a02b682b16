package org.causalband.internal.inference;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.causalband.Column;
import org.causalband.Query;
import org.causalband.Status;
import org.causalband.internal.Storage;
import org.causalband.internal.Text;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.Outcome;

/** One call for intervals: every unit at every setting. */
public final class IntervalCall {
  private static final List<String> STATUSES =
      Arrays.stream(Status.values()).map(Text::name).toList();

  public final DoubleBuffer lower;
  public final DoubleBuffer upper;
  final ByteBuffer status;
  private final double[] minAlpha;
  private final Query query;
  private final int units;
  public final Unbounded unbounded;
  private final LongAdder empty = new LongAdder();
  private final Outcome outcome;
  // By setting, once a unit needs it.
  private final Map<Integer, Copula> copulas = new HashMap<>();
  private final LongAdder tooHeavy = new LongAdder();

  public IntervalCall(
      Source source, Question question, CallDiagnostics diagnostics, Storage storage) {
    query = question.query();
    units = source.index().size();
    int rows = source.index().resultRows(Grid.settings(query), query.minAlpha() ? 28 : 20);
    Storage.Room room = storage.take(rows, List.of("lower", "upper"), "status");
    lower = room.numbers().get(0);
    upper = room.numbers().get(1);
    status = room.codes();
    minAlpha = query.minAlpha() ? new double[rows] : null;
    unbounded = new Unbounded(source.assumptions());
    outcome = Outcome.of(source.assumptions().options());
    source.batches(question, diagnostics, this::fill);
    source.nested(question, diagnostics).forEach(this::place);
    if (question.isCorrelated()) {
      diagnostics.warnOfCorrelation(tooHeavy.sum(), rows);
    }
  }

  static Answer run(Source source, Question question, Storage storage) {
    CallDiagnostics diagnostics = new CallDiagnostics();
    return run(
        source,
        question,
        diagnostics,
        storage,
        () -> Guarantees.intervals(source.assumptions(), question, diagnostics));
  }

  static Answer run(
      Source source,
      Question question,
      CallDiagnostics diagnostics,
      Storage storage,
      Supplier<String> guarantee) {
    IntervalCall call = new IntervalCall(source, question, diagnostics, storage);
    call.unbounded.warn(diagnostics, call.lower.limit(), "intervals are unbounded");
    diagnostics.warnOfEmpty(call.empty.sum(), call.lower.limit());
    Map<String, Column> columns =
        source.index().keys(call.query.correlations(), call.query.alphas(), call.query.gammas());
    columns.put("lower", Column.of(call.lower));
    columns.put("upper", Column.of(call.upper));
    columns.put("status", Column.of(call.status, STATUSES));
    if (call.minAlpha != null) {
      columns.put("min_alpha", Column.of(call.minAlpha));
    }
    if (call.query.estimate()) {
      columns.put("estimate", EstimateCall.run(source, question));
    }
    return new Answer(columns, guarantee.get(), diagnostics.warnings(), source.index());
  }

  private void fill(Batch batch) {
    List<Consumer<EffectBuffer>> settings = new ArrayList<>();
    for (int setting = 0; setting < Grid.settings(query); setting++) {
      boolean correlated =
          batch.pattern() == ObservationPattern.NEW && !query.correlations().isEmpty();
      settings.add(correlated ? correlatedFiller(batch, setting) : filler(batch, setting));
    }
    batch.scan(settings.size() > 16, block -> settings.forEach(fill -> fill.accept(block)));
  }

  private Consumer<EffectBuffer> filler(Batch batch, int setting) {
    double alpha = Grid.alpha(query, setting);
    double gamma = Grid.gamma(query, setting);
    Predicate<EffectBuffer> bounder = batch.bounder(alpha, gamma);
    return block -> {
      boolean anyUnbounded = bounder.test(block);
      empty.add(block.empty);
      block.store(block.lower, lower, setting * units);
      block.store(block.upper, upper, setting * units);
      block.store(block.status, status, setting * units);
      for (int i = 0; anyUnbounded && i < block.size; i++) {
        if (block.status[i] == EffectBuffer.UNBOUNDED) {
          unbounded.add(block, i, alpha, gamma);
        }
      }
      for (int i = 0; minAlpha != null && i < block.size; i++) {
        minAlpha[setting * units + block.place(i)] = block.minAlpha(i, gamma);
      }
    };
  }

  private Consumer<EffectBuffer> correlatedFiller(Batch batch, int setting) {
    double alpha = Grid.alpha(query, setting);
    double tail = CorrelatedEffect.tail(query.side(), alpha);
    Copula copula =
        copulas.computeIfAbsent(
            setting, unused -> Copula.of(Grid.correlation(query, setting), tail));
    double gamma = Grid.gamma(query, setting);
    CorrelatedEffect effect = new CorrelatedEffect(batch, query.side(), alpha, gamma, copula);
    Consumer<ArmBuffer> plus = batch.plus().bounder(alpha / 2, gamma);
    Consumer<ArmBuffer> minus = batch.minus().bounder(alpha / 2, gamma);
    return block -> {
      plus.accept(block.plus);
      minus.accept(block.minus);
      block.combine(0, block.size);
      effect.shorten(block);
      for (int i = 0; i < block.size; i++) {
        byte found = put(setting * units + block.place(i), block.lower[i], block.upper[i]);
        if (found == EffectBuffer.UNBOUNDED) {
          tooHeavy.increment();
        }
      }
    };
  }

  private void place(Source.Nested nested) {
    for (int i = 0; i < nested.places().length; i++) {
      put(nested.setting() * units + nested.places()[i], nested.lower()[i], nested.upper()[i]);
    }
  }

  /** Cuts an effect's interval to the possible effects, stores it, and returns its status. */
  private byte put(int at, double low, double high) {
    double least = outcome.raiseEffect(low);
    double most = outcome.lowerEffect(high);
    if (least > most && outcome instanceof Outcome.Binary) {
      // No possible effect lies between the ends, so the nearest one stands for them.
      double nearest = Math.rint((Math.max(low, -1) + Math.min(high, 1)) / 2);
      least = Math.max(-1, Math.min(1, nearest)) + 0.0;
      most = least;
    }
    byte found =
        EffectBuffer.status(EffectBuffer.isUnbounded(query.side(), low, high), least, most);
    lower.put(at, least);
    upper.put(at, most);
    status.put(at, found);
    if (found == EffectBuffer.EMPTY) {
      empty.increment();
    }
    return found;
  }
}
