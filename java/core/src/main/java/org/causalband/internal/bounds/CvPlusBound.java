package org.causalband.internal.bounds;

import java.util.function.Consumer;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.Side;
import org.causalband.internal.Rows;
import org.causalband.internal.Search;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.kernel.ThresholdRule;

/**
 * Weighted CV+ and jackknife+. The upper end is the threshold over the values {@code hi_fold(x) +
 * score}, which are found by selection across the folds' sorted scores and never written out.
 */
public final class CvPlusBound extends CounterfactualBound {
  public CvPlusBound(CalibrationStratum stratum, Side side, Population population, Method method) {
    super(stratum, side, population, method, 1);
  }

  @Override
  public void bound(ArmBuffer units, int i, double alpha, double gamma) {
    new Selector(rule(alpha, gamma)).bound(units, i);
  }

  @Override
  public Consumer<ArmBuffer> bounder(double alpha, double gamma) {
    return units -> {
      Selector search = new Selector(rule(alpha, gamma));
      for (int i = 0; i < units.size; i++) {
        search.bound(units, i);
      }
    };
  }

  @Override
  public void tailOdds(ArmBuffer units, double[] outcomes, double margin) {
    for (int i = 0; i < units.size; i++) {
      // An outcome is outside the interval if it is beyond either end.
      units.work[i] =
          Math.min(
              side.hasLower() ? tail(units, i, Side.LOWER, outcomes[i], margin) : totals.odds(),
              side.hasUpper() ? tail(units, i, Side.UPPER, outcomes[i], margin) : totals.odds());
    }
  }

  private double tail(ArmBuffer units, int i, Side end, double outcome, double margin) {
    double tail = 0;
    for (int fold = 0; fold < folds.length; fold++) {
      double[] scores = folds[fold].scores;
      double score = units.score(end, fold, i, outcome) - units.allowance(i, outcome, margin);
      tail += folds[fold].tailOdds(Rows.firstPassing(0, scores.length, k -> scores[k] >= score));
    }
    return tail;
  }

  /** Quickselect over sorted lists: each round tests one value and discards what it rules out. */
  private final class Selector {
    private final ThresholdRule rule;
    private final double[] centre = new double[folds.length];
    private final int[] from = new int[folds.length];
    private final int[] to = new int[folds.length];
    private final int[] cut = new int[folds.length];
    private final int[] open = new int[folds.length];
    private int opened;
    private double scale;
    private double demand;
    // The tails of the folds that have no candidate left.
    private double closedMass;
    private double closedOdds;

    Selector(ThresholdRule rule) {
      this.rule = rule;
    }

    void bound(ArmBuffer units, int i) {
      scale = units.scale[i];
      demand = rule.demand().of(units.mass[i], units.odds[i]);
      if (side.hasLower()) {
        units.lower[i] = ties.outward(-1, 0.0 - end(units.lo, i, -1));
      }
      if (side.hasUpper()) {
        units.upper[i] = ties.outward(1, end(units.hi, i, 1));
      }
    }

    private double end(double[][] predictions, int i, int sign) {
      for (int fold = 0; fold < folds.length; fold++) {
        centre[fold] = sign * predictions[fold][i];
        from[fold] = 0;
        to[fold] = folds[fold].size();
        open[fold] = fold;
      }
      opened = rule.isInformed(totals) ? folds.length : 0;
      closedMass = 0;
      closedOdds = 0;
      double end = Double.POSITIVE_INFINITY;
      while (opened > 0) {
        int fold = widest();
        int k = (from[fold] + to[fold]) >>> 1;
        double pivot = value(fold, k);
        boolean passes = passes(pivot);
        if (passes) {
          end = IntervalEnds.reach(centre[fold], folds[fold].scores[k] * scale);
        }
        discard(pivot, passes);
      }
      return end;
    }

    private double value(int fold, int k) {
      return centre[fold] + folds[fold].scores[k] * scale;
    }

    private int widest() {
      int widest = open[opened / 2];
      for (int j = 0; j < opened; j++) {
        if (to[open[j]] - from[open[j]] > to[widest] - from[widest]) {
          widest = open[j];
        }
      }
      return widest;
    }

    private boolean passes(double pivot) {
      double mass = closedMass;
      double odds = closedOdds;
      for (int j = 0; j < opened; j++) {
        int fold = open[j];
        cut[fold] = firstAbove(fold, to[fold], pivot);
        mass += folds[fold].tailMass(cut[fold]);
        odds += folds[fold].tailOdds(cut[fold]);
      }
      return rule.slack(mass, odds, totals) >= demand;
    }

    private int firstAbove(int fold, int limit, double pivot) {
      int first = from[fold];
      for (int width = limit - first; width > 0; width /= 2) {
        int probe = (width + 1) / 2;
        first += probe & ~Search.below(pivot + 0.0, value(fold, first + probe - 1));
      }
      return first;
    }

    private void discard(double pivot, boolean passes) {
      int kept = 0;
      for (int j = 0; j < opened; j++) {
        int fold = open[j];
        if (!passes) {
          from[fold] = cut[fold];
        } else if (cut[fold] > from[fold] && value(fold, cut[fold] - 1) == pivot) {
          to[fold] = firstAbove(fold, cut[fold] - 1, Math.nextDown(pivot));
        } else {
          to[fold] = cut[fold];
        }
        if (from[fold] < to[fold]) {
          open[kept++] = fold;
        } else {
          closedMass += folds[fold].tailMass(from[fold]);
          closedOdds += folds[fold].tailOdds(from[fold]);
        }
      }
      opened = kept;
    }
  }
}
