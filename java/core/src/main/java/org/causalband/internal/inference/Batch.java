package org.causalband.internal.inference;

import java.util.function.Consumer;
import java.util.function.Predicate;
import org.causalband.CalibrationOptions;
import org.causalband.internal.Parallel;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.bounds.Crossing;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Outcome;

/**
 * Units of one kind and group, with the judges of their missing outcomes. The result is {@code
 * plus} less {@code minus}; a null judge stands for the observed outcome.
 *
 * @param rows the units' rows in {@code units}; null for all
 * @param destination for each row of {@code units}, its row in the result; null for the same
 * @param alphaShare the treated arm's share of alpha, if both arms are bounded
 */
public record Batch(
    ObservationPattern pattern,
    CounterfactualBound plus,
    CounterfactualBound minus,
    Input units,
    int[] rows,
    int[] destination,
    CalibrationOptions options,
    double alphaShare) {

  private static final int BLOCK = 512;
  private static final int VALUES_IN_CACHE = 1 << 14;

  int size() {
    return rows == null ? units.size() : rows.length;
  }

  /** The one judge of a unit with an observed outcome. */
  CounterfactualBound bound() {
    return plus != null ? plus : minus;
  }

  /** The share of alpha that one of the judges spends. */
  double share(CounterfactualBound judge) {
    return pattern.share(judge.stratum.arm, alphaShare);
  }

  /** Whether unit i's result goes in row i. */
  boolean isInPlace() {
    return rows == null && destination == null;
  }

  /** The result row of this batch's unit i. */
  int place(int i) {
    int row = rows == null ? i : rows[i];
    return destination == null ? row : destination[row];
  }

  /**
   * Loads the units block by block, on all cores.
   *
   * @param slow whether each unit needs a search, so that work is better handed out in small pieces
   */
  void scan(boolean slow, Consumer<EffectBuffer> work) {
    int folds = Math.max(1, bound().folds.length);
    int capacity = Math.max(1, Math.min(Math.min(BLOCK, size()), VALUES_IN_CACHE / folds));
    Parallel.ranges(
        size(),
        // Scattered rows are slower to read, and a group may have few.
        slow || folds > 1 ? capacity : rows == null ? 2 * Parallel.PIECE : Parallel.PIECE / 2,
        (from, to) -> {
          EffectBuffer block = new EffectBuffer(this, capacity);
          for (int start = from; start < to; start += capacity) {
            block.load(start, Math.min(capacity, to - start));
            work.accept(block);
          }
        });
  }

  /** A way to set the ends of whole blocks at one setting. It says whether any is unbounded. */
  Predicate<EffectBuffer> bounder(double alpha, double gamma) {
    Consumer<ArmBuffer> ofPlus =
        plus == null ? none -> {} : plus.bounder(alpha * share(plus), gamma);
    Consumer<ArmBuffer> ofMinus =
        minus == null ? none -> {} : minus.bounder(alpha * share(minus), gamma);
    return block -> {
      ofPlus.accept(block.plus);
      ofMinus.accept(block.minus);
      return block.combine(0, block.size);
    };
  }

  /** Whether a {@link Crossing} can answer these units' tests. */
  boolean canCross() {
    return pattern == ObservationPattern.NEW
        && !Outcome.of(options).isRestricted()
        && Crossing.serves(plus, minus);
  }
}
