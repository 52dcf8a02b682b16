package org.causalband.internal.kernel;

import java.util.Arrays;
import org.causalband.internal.Rows;
import org.causalband.internal.Search;
import org.causalband.internal.Sorted;
import org.causalband.internal.Sums;
import org.causalband.internal.kernel.ThresholdRule.Totals;

/** The kernel: scores in order, with the weight at and above each. One serves every rule. */
public final class SortedScores {
  /** Ranks to spare below the lowest threshold, against rounding. */
  public static final int MARGIN = 2;

  // Units' weights are small beside the calibration's, so their ranks lie close together.
  private static final int WINDOW = 32;
  private static final int CELLS = 4096;

  public final double[] scores;
  public final double[] odds;
  public final Totals totals;
  // Both are null if every row has mass 1.
  private final double[] mass;
  private final double[] tailMass;
  private final double[] tailOdds;
  private Search search;

  /**
   * Sorts rows, taking over their arrays.
   *
   * @param mass null if every row has mass 1
   * @param totals the sums over these rows, and over any lower ones that are left out
   */
  public SortedScores(double[] scores, double[] mass, double[] odds, Totals totals) {
    // One weight rides along with its score, which spares a pass of cache misses.
    Sorted sorted = mass == null ? Sorted.of(scores, odds) : Sorted.withPositions(scores);
    this.scores = sorted.values();
    this.odds = mass == null ? sorted.tags() : Rows.gather(odds, sorted.tags());
    this.mass = mass == null ? null : Rows.gather(mass, sorted.tags());
    tailMass = mass == null ? null : Sums.tails(this.mass);
    tailOdds = Sums.tails(this.odds);
    this.totals = totals;
  }

  public synchronized Search search() {
    if (search == null) {
      search = new Search(scores);
    }
    return search;
  }

  /** The mass of the row with k rows before it. */
  public double mass(int k) {
    return mass == null ? 1 : mass[k];
  }

  public int size() {
    return scores.length;
  }

  /** The mass of all but the first k rows. */
  public double tailMass(int k) {
    return tailMass == null ? scores.length - k : tailMass[k];
  }

  public double tailOdds(int k) {
    return tailOdds[k];
  }

  /** The k-th score, counting from 1; +Inf past the last. */
  public double score(int k) {
    return k <= scores.length ? scores[k - 1] : Double.POSITIVE_INFINITY;
  }

  /** The rank of the threshold for a unit with this demand. */
  public int rank(ThresholdRule rule, double demand) {
    return rule.isInformed(totals)
        ? Rows.firstPassing(1, size() + 1, k -> slack(rule, k) >= demand)
        : size() + 1;
  }

  private double slack(ThresholdRule rule, int k) {
    return rule.slack(tailMass(k), tailOdds[k], totals);
  }

  /**
   * The thresholds of one rule, for many units: a table by demand, and a search where it cannot
   * tell.
   */
  public final class Thresholds {
    private final ThresholdRule rule;
    private final int first;
    private final int last;
    private final double cellsPerDemand;
    // NaN where the threshold changes within the cell, and past the window.
    private final double[] table = Rows.filled(CELLS, Double.NaN);

    public Thresholds(ThresholdRule rule) {
      this.rule = rule;
      first = rank(rule, 0);
      last = Math.min(size(), first + WINDOW);
      double cells = first > last ? 0 : (CELLS - 2) / slack(rule, last);
      cellsPerDemand = Double.isFinite(cells) ? cells : 0;
      int from = 0;
      for (int k = first; k <= last; k++) {
        int edge = cell(slack(rule, k));
        Arrays.fill(table, Math.min(from, edge), edge, score(k));
        from = edge + 1;
      }
    }

    private int cell(double demand) {
      return index(place(demand));
    }

    /**
     * Adding 2^52 leaves the nearest whole number in the low bits, which is quicker than a cast.
     */
    private double place(double demand) {
      return Math.min(CELLS - 1, demand * cellsPerDemand) + 0x1p52;
    }

    private static int index(double place) {
      return (int) Double.doubleToRawLongBits(place) & (CELLS - 1);
    }

    /** Fills in the first {@code size} thresholds. */
    public void find(double[] mass, double[] odds, int size, double[] thresholds) {
      ThresholdRule.Weight weight = rule.demand();
      for (int i = 0; i < size; i++) {
        thresholds[i] = place(weight.of(mass[i], odds[i]));
      }
      for (int i = 0; i < size; i++) {
        double threshold = table[index(thresholds[i])];
        thresholds[i] = Double.isNaN(threshold) ? search(weight.of(mass[i], odds[i])) : threshold;
      }
    }

    private double search(double demand) {
      boolean near = first <= last && slack(rule, last) >= demand;
      return score(
          near
              ? Rows.firstPassing(first, last, k -> slack(rule, k) >= demand)
              : rank(rule, demand));
    }
  }
}
