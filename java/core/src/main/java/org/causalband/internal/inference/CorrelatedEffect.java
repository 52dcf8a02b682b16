package org.causalband.internal.inference;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.causalband.Side;
import org.causalband.internal.Rows;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.calibration.SignedResiduals;
import org.causalband.internal.calibration.Ties;
import org.causalband.internal.data.Outcome;
import org.causalband.internal.kernel.ThresholdRule;

/**
 * Effect intervals for units with neither outcome, if the arms' errors have a known normal copula.
 *
 * <p>An end is a quantile of the treated arm's worst-case error less the control arm's. Units
 * differ only in their two weights and in the ratio of their two spreads, so ends are tabulated
 * over those: weights are rounded up, and ratios interpolated. Cells are filled when they are first
 * needed.
 */
final class CorrelatedEffect {
  // The grid of weights has four steps for each doubling, and its last stands for all beyond.
  private static final int WEIGHTS = 33;
  private static final int STEP_SHIFT = 50;
  private static final long ONE = Double.doubleToLongBits(1);
  // Even, so that equal spreads, as models of the mean have, need no interpolation.
  private static final int RATIOS = 32;

  private final Copula copula;
  private final Side side;
  private final Outcome outcome;
  private final Ties ties;
  private final int beyond;
  private final Errors treated;
  private final Errors control;
  // By end, the two weights and the ratio. Threads that race for a cell write the same value.
  private final double[] table = Rows.filled(2 * WEIGHTS * WEIGHTS * (RATIOS + 1), Double.NaN);

  CorrelatedEffect(Batch batch, Side side, double alpha, double gamma, Copula copula) {
    this.copula = copula;
    this.side = side;
    outcome = Outcome.of(batch.options());
    ties = batch.plus().ties;
    beyond = (int) (tail(side, alpha) * copula.size() + 1e-9);
    treated = new Errors(batch.plus(), alpha, gamma);
    control = new Errors(batch.minus(), alpha, gamma);
  }

  /** The chance of passing each end that is wanted. */
  static double tail(Side side, double alpha) {
    return side == Side.BOTH ? alpha / 2 : alpha;
  }

  /**
   * Replaces a block's Bonferroni intervals, but for any that are shorter already. That happens to
   * heavy units, since here both arms' weights at infinity come out of the same tail.
   */
  void shorten(EffectBuffer block) {
    for (int i = 0; i < block.size; i++) {
      double centre1 = block.plus.centre(i);
      double centre0 = block.minus.centre(i);
      double spread1 = block.plus.relativeSpread(i, treated.residuals);
      double spread = spread1 + block.minus.relativeSpread(i, control.residuals);
      double ratio = RATIOS * spread1 / spread;
      int weight1 = treated.level(block.plus, i);
      int weight0 = control.level(block.minus, i);
      // For each end that is wanted, how far Bonferroni's lies beyond it.
      double saved = 0;
      double[] ends = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] bonferroni = sign > 0 ? block.upper : block.lower;
        if (sign > 0 ? side.hasUpper() : side.hasLower()) {
          double reach = spread * reach(sign, weight1, weight0, ratio);
          double size = Math.abs(centre1) + Math.abs(centre0) + Math.abs(reach);
          // Scores and counts tie with the ends, and rounding must not leave them out.
          double end = ties.outward(sign, centre1 - centre0 + reach, size, false);
          ends[(sign + 1) / 2] = end;
          saved += sign * (bonferroni[i] - possible(sign, end));
        } else {
          bonferroni[i] = sign * Double.POSITIVE_INFINITY;
        }
      }
      if (saved > 0 || block.status[i] != EffectBuffer.OK) {
        block.lower[i] = ends[0];
        block.upper[i] = ends[1];
      }
    }
  }

  private double possible(int sign, double end) {
    return sign > 0 ? outcome.lowerEffect(end) : outcome.raiseEffect(end);
  }

  private double reach(int sign, int weight1, int weight0, double ratio) {
    int node = (int) ratio;
    double at = cell(sign, weight1, weight0, node);
    return ratio == node || Double.isInfinite(at)
        ? at
        : at + (ratio - node) * (cell(sign, weight1, weight0, node + 1) - at);
  }

  private double cell(int sign, int weight1, int weight0, int node) {
    int cell = (((sign + 1) / 2 * WEIGHTS + weight1) * WEIGHTS + weight0) * (RATIOS + 1) + node;
    double value = table[cell];
    if (Double.isNaN(value)) {
      value = quantile(sign, treated.ends(sign, weight1), control.ends(-sign, weight0), node);
      table[cell] = value;
    }
    return value;
  }

  private double quantile(int sign, double[] errors1, double[] errors0, int node) {
    // Never quite zero, since an error may be infinite.
    double share1 = sign * Math.max(Double.MIN_NORMAL, (double) node / RATIOS);
    double share0 = sign * Math.max(Double.MIN_NORMAL, 1 - (double) node / RATIOS);
    int[] partner = copula.partner();
    // The largest so far, and room for more; a value below the floor cannot be among them.
    double[] top = new double[3 * (beyond + 1)];
    int count = 0;
    double floor = Double.NEGATIVE_INFINITY;
    for (int step = 0; step < partner.length; step++) {
      int i = sign > 0 ? partner.length - 1 - step : step;
      top[count] = share1 * errors1[i] - share0 * errors0[partner[i]];
      count += top[count] > floor ? 1 : 0;
      if (count == top.length) {
        floor = keepLargest(top, count);
        count = beyond + 1;
      }
    }
    return sign * keepLargest(top, count);
  }

  /** Moves the values beyond the quantile, and the quantile, to the front; returns the quantile. */
  private double keepLargest(double[] values, int count) {
    Arrays.sort(values, 0, count);
    System.arraycopy(values, count - beyond - 1, values, 0, beyond + 1);
    return values[0];
  }

  /** One arm's worst-case errors at each of the copula's ranks. */
  private final class Errors {
    final SignedResiduals residuals;
    private final ThresholdRule rule;
    // The weight that the grid counts in: a small part of alpha's share of the calibration.
    private final double step;
    private final Map<Integer, double[]> known = new ConcurrentHashMap<>();

    Errors(CounterfactualBound bound, double alpha, double gamma) {
      residuals = bound.stratum.signedResiduals();
      rule = bound.rule(alpha, gamma);
      step = alpha / 25 * rule.plain().of(residuals.totals().mass(), residuals.totals().odds());
    }

    /** The grid's point at or above the unit's largest weight, by the bits of a double. */
    int level(ArmBuffer units, int i) {
      double steps = 1 + units.weight(i, rule.most()) / step;
      long level = ((Double.doubleToLongBits(steps) - ONE - 1) >> STEP_SHIFT) + 1;
      return (int) Math.min(WEIGHTS - 1, level);
    }

    double[] ends(int sign, int level) {
      return known.computeIfAbsent(2 * level + (sign + 1) / 2, unused -> compute(sign, level));
    }

    private double[] compute(int sign, int level) {
      double steps = Double.longBitsToDouble(ONE + ((long) level << STEP_SHIFT));
      double weight = level == WEIGHTS - 1 ? Double.POSITIVE_INFINITY : (steps - 1) * step;
      // Of the units with this largest weight, the one that is all odds is the hardest to bound.
      double perOdds = rule.most().perOdds();
      double mass = perOdds > 0 ? 0 : weight;
      double odds = perOdds > 0 ? weight / perOdds : 0;
      int count = copula.size();
      return Rows.map(
          Rows.all(count),
          i ->
              residuals.end(
                  sign, (sign > 0 ? count - i - 0.5 : i + 0.5) / count, rule, mass, odds));
    }
  }
}
