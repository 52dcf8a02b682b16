package org.causalband.internal.bounds;

import java.util.function.Consumer;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.Side;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.calibration.Ties;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule;
import org.causalband.internal.kernel.ThresholdRule.Totals;

/**
 * Bounds one arm's outcome for units, from one cell of the calibration, during one call. Every
 * alpha here is the arm's own share of the caller's.
 */
public abstract sealed class CounterfactualBound permits SplitBound, CvPlusBound {
  public final CalibrationStratum stratum;
  public final Side side;
  final Population population;
  final Method method;
  public final SortedScores[] folds;
  public final Totals totals;
  public final Ties ties;

  /** The largest alpha that will be asked for; 1 for any. */
  final double mostAlpha;

  CounterfactualBound(
      CalibrationStratum stratum,
      Side side,
      Population population,
      Method method,
      double mostAlpha) {
    this.mostAlpha = mostAlpha;
    this.stratum = stratum;
    this.side = side;
    this.population = population;
    this.method = method;
    SortedScores[] sorted =
        stratum.sorted(
            side,
            mostAlpha < 1 ? ThresholdRule.of(stratum.arm, population, method, mostAlpha, 1) : null);
    folds = sorted;
    ties = stratum.ties(side);
    totals =
        new Totals(
            Sums.over(sorted.length, fold -> sorted[fold].totals.mass()),
            Sums.over(sorted.length, fold -> sorted[fold].totals.odds()));
  }

  public ThresholdRule rule(double alpha, double gamma) {
    return ThresholdRule.of(stratum.arm, population, method, alpha, gamma);
  }

  /** Sets the ends of unit i. */
  public abstract void bound(ArmBuffer units, int i, double alpha, double gamma);

  /** A way to set the ends of whole blocks, with the work that they share done once. */
  public abstract Consumer<ArmBuffer> bounder(double alpha, double gamma);

  /**
   * Puts in {@code units.work} the odds of the calibration rows that conform no better than each
   * unit would with the given outcome. One that cannot be significant at {@link #mostAlpha} may be
   * given all the odds.
   *
   * @param margin what the outcomes were moved by, which adds to their rounding
   */
  public abstract void tailOdds(ArmBuffer units, double[] outcomes, double margin);

  /** The smallest alpha at which unit i is bounded. */
  public double minAlpha(ArmBuffer units, int i, double gamma) {
    return rule(0, gamma).miss(0, 0, totals, units.mass[i], units.odds[i]);
  }

  /** Whether the method can speak for unit i at all, at any alpha. */
  public boolean reaches(ArmBuffer units, int i) {
    return true;
  }

  /** The fewest equally weighted draws that give a bound. */
  public long drawsNeeded(double alpha) {
    return (long) Math.ceil(1 / (alpha + ThresholdRule.TOLERANCE) - 1);
  }
}
