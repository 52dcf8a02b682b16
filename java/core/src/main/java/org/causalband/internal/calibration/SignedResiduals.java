package org.causalband.internal.calibration;

import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule;
import org.causalband.internal.kernel.ThresholdRule.Totals;

/** An arm's errors with their signs: each outcome less its centre, over its relative spread. */
public final class SignedResiduals {
  // Quantiles can meet or cross, so their width counts as at least this share of its mean.
  private static final double NARROWEST = 0.2;

  private final boolean scaled;
  private final double meanSpread;
  private final SortedScores sorted;

  SignedResiduals(CalibrationStratum stratum) {
    CalibrationRows sample = stratum.sample;
    int[] rows = stratum.rows;
    scaled = stratum.predictions().scale() != null;
    double[] widths = Rows.map(rows, row -> sample.hi[row] - sample.lo[row]);
    double[] scales = Rows.map(rows, row -> scaled ? sample.scale[row] : 1);
    meanSpread = Sums.over(rows.length, i -> spread(widths[i], scales[i])) / rows.length;
    double[] errors = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      double centre = sample.lo[rows[i]] + widths[i] / 2;
      errors[i] = (sample.y[rows[i]] - centre) / relativeSpread(widths[i], scales[i]) + 0.0;
    }
    double[] mass = Rows.map(rows, sample::mass);
    double[] odds = Rows.map(rows, row -> sample.odds(stratum.arm, row));
    Totals totals =
        new Totals(Sums.over(rows.length, i -> mass[i]), Sums.over(rows.length, i -> odds[i]));
    sorted = new SortedScores(errors, sample.hasUnitMass() ? null : mass, odds, totals);
  }

  private double spread(double width, double scale) {
    return scaled ? scale : Math.max(0, width);
  }

  /** A unit's spread beside the arm's mean, from the width of its quantiles or from its scale. */
  public double relativeSpread(double width, double scale) {
    if (!(meanSpread > 0)) {
      return 1;
    }
    double ratio = spread(width, scale) / meanSpread;
    return scaled ? ratio : Math.max(NARROWEST, ratio);
  }

  public Totals totals() {
    return sorted.totals;
  }

  /**
   * The kernel's end that a unit's error passes with at most this chance.
   *
   * @param sign 1 for an upper end, and -1 for a lower one
   */
  public double end(int sign, double chance, ThresholdRule rule, double mass, double odds) {
    int count = sorted.size();
    Totals all = sorted.totals;
    int rank =
        Rows.firstPassing(
            1,
            count + 1,
            k -> {
              double beyondMass =
                  sign > 0 ? sorted.tailMass(k) : all.mass() - sorted.tailMass(count - k);
              double beyondOdds =
                  sign > 0 ? sorted.tailOdds(k) : all.odds() - sorted.tailOdds(count - k);
              return rule.miss(beyondMass, beyondOdds, all, mass, odds) <= chance;
            });
    if (rank > count) {
      return sign * Double.POSITIVE_INFINITY;
    }
    return sorted.score(sign > 0 ? rank : count + 1 - rank);
  }
}
