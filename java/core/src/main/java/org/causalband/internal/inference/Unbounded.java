package org.causalband.internal.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.concurrent.atomic.LongAdder;
import org.causalband.Resampling;
import org.causalband.internal.Text;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.data.Arms;
import org.causalband.internal.kernel.ThresholdRule;

/** Counts the units that could not be bounded, by cause, and words one warning for them all. */
public final class Unbounded {
  // A total order, so that the warning is the same whichever thread comes first.
  private static final Comparator<Shortfall> WORST =
      Comparator.<Shortfall>comparingLong(s -> s.needed - s.stratum.draws)
          .thenComparing(Shortfall::alpha)
          .thenComparing(s -> s.stratum.arm)
          .thenComparing(s -> String.valueOf(s.stratum.group));

  private final Assumptions assumptions;
  private final LongAdder tooFew = new LongAdder();
  private final LongAdder poorOverlap = new LongAdder();
  private final LongAdder beyondLimits = new LongAdder();
  private final LongAdder largeGamma = new LongAdder();
  private final AtomicReference<Shortfall> worst = new AtomicReference<>();
  private final DoubleAccumulator possibleAlpha = new DoubleAccumulator(Math::max, 0);

  private record Shortfall(CalibrationStratum stratum, long needed, double alpha) {}

  Unbounded(Assumptions assumptions) {
    this.assumptions = assumptions;
  }

  void add(EffectBuffer block, int i, double alpha, double gamma) {
    Batch batch = block.batch;
    boolean plusIsShort = isShort(batch.plus(), batch, alpha);
    boolean minusIsShort = isShort(batch.minus(), batch, alpha);
    if (plusIsShort || minusIsShort) {
      tooFew.increment();
      possibleAlpha.accumulate(block.minAlpha(i, gamma));
    } else if (isBeyond(batch.plus(), block.plus, i) || isBeyond(batch.minus(), block.minus, i)) {
      beyondLimits.increment();
    } else if (gamma > 1 && block.minAlpha(i, 1) <= alpha + 2 * ThresholdRule.TOLERANCE) {
      largeGamma.increment();
    } else {
      poorOverlap.increment();
    }
  }

  /** An infinite weight is beyond every limit, but its cause is the overlap. */
  private static boolean isBeyond(CounterfactualBound bound, ArmBuffer units, int i) {
    return bound != null && Double.isFinite(units.odds[i]) && !bound.reaches(units, i);
  }

  private boolean isShort(CounterfactualBound bound, Batch batch, double alpha) {
    long needed = bound == null ? 0 : bound.drawsNeeded(alpha * batch.share(bound));
    if (bound == null || bound.stratum.draws >= needed) {
      return false;
    }
    worst.accumulateAndGet(
        new Shortfall(bound.stratum, needed, alpha),
        (old, fresh) -> old == null || WORST.compare(fresh, old) > 0 ? fresh : old);
    return true;
  }

  /** Adds the warning, if there is cause; {@code what} completes "3 of 10". */
  public void warn(CallDiagnostics diagnostics, long total, String what) {
    long count = tooFew.sum() + poorOverlap.sum() + largeGamma.sum() + beyondLimits.sum();
    List<String> causes = new ArrayList<>();
    if (tooFew.sum() > 0) {
      causes.add(
          label("Too few calibration " + assumptions.draw() + "s", tooFew, count) + shortfall());
    }
    if (poorOverlap.sum() > 0) {
      causes.add(
          label("Poor overlap", poorOverlap, count)
              + "the weights are too uneven, as when a propensity is near 0 or 1 and the arm to be"
              + " predicted has few "
              + assumptions.noun()
              + "s like these. More calibration data or a larger alpha would help; min_alpha says"
              + " how large."
              + (isSplitFit() ? " To calibrate on all the data, " + resamplings() : ""));
    }
    if (beyondLimits.sum() > 0) {
      causes.add(
          label("Beyond the limit on weights", beyondLimits, count)
              + "method 'pac' speaks only for "
              + assumptions.noun()
              + "s that weigh no more than propensity_range and max_shift allow or, without those,"
              + " than the heaviest calibration row. Give limits that hold for the whole"
              + " population, or use method 'marginal'.");
    }
    if (largeGamma.sum() > 0) {
      causes.add(
          label("Large gamma", largeGamma, count)
              + "these are bounded without hidden confounding, but not with this much. A smaller"
              + " gamma, a larger alpha, more calibration data or method 'sharp' would help.");
    }
    if (count > 0) {
      diagnostics.warn(
          Text.count(count)
              + " of "
              + Text.count(total)
              + " "
              + what
              + ". "
              + String.join(" ", causes));
    }
  }

  private static String label(String cause, LongAdder part, long count) {
    return cause + (part.sum() < count ? " (" + Text.count(part.sum()) + "): " : ": ");
  }

  private String shortfall() {
    Shortfall shortfall = worst.get();
    CalibrationStratum stratum = shortfall.stratum;
    // Rounded up, so that the alpha that is named does work.
    double possible = Math.ceil(1000 * possibleAlpha.get() - 1e-6) / 1000;
    return "alpha "
        + Text.number(shortfall.alpha)
        + " needs at least "
        + Text.count(shortfall.needed, assumptions.draw())
        + (stratum.sample.treatment == null
            ? ", and there are "
            : " in an arm, and " + Arms.describe(stratum.arm) + " has ")
        + Text.count(stratum.draws)
        + (stratum.group == null ? "" : " in group " + Text.quote(stratum.group))
        + ". "
        + (possible < 1 ? "With these, alpha " + Text.number(possible) + " is possible. " : "")
        + (isSplitFit()
            ? "Raise calibration_size, or calibrate on all the data: " + resamplings()
            : "Use more calibration data or a larger alpha.");
  }

  private boolean isSplitFit() {
    return !assumptions.modelsGiven() && assumptions.options().resampling() == Resampling.SPLIT;
  }

  private String resamplings() {
    return assumptions.clustered()
        ? "set resampling to 'jackknife+' or 'cv+'."
        : "set resampling to 'out-of-bag' for a forest, and else to 'jackknife+' or 'cv+'.";
  }
}
