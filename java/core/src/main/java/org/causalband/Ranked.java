package org.causalband;

import java.util.function.IntToDoubleFunction;
import org.causalband.Rule.Totals;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Sorted;
import org.causalband.internal.Sums;

/** The kernel: scores in order, with the weight at and above each. One serves every rule. */
final class Ranked {
  // Units' weights are small beside the calibration's, so their ranks lie close together.
  private static final int WINDOW = 31;

  final double[] scores;
  final int[] rows;
  final Totals totals;
  // Null if every row has mass 1.
  private final double[] tailMass;
  private final double[] tailOdds;

  /**
   * Sorts {@code scores}, which it takes over.
   *
   * @param rows the row of each score
   * @param mass a row's mass; null for 1
   */
  Ranked(double[] scores, int[] rows, IntToDoubleFunction mass, IntToDoubleFunction odds) {
    Sorted sorted = Sorted.of(scores, rows);
    this.scores = sorted.values();
    this.rows = sorted.order();
    tailMass = mass == null ? null : tails(mass);
    tailOdds = tails(odds);
    totals = new Totals(tailMass(0), tailOdds(0));
  }

  private double[] tails(IntToDoubleFunction weight) {
    double[] tails = new double[rows.length + 1];
    Parallel.ranges(
        rows.length,
        (from, to) -> {
          for (int k = from; k < to; k++) {
            tails[k] = weight.applyAsDouble(rows[k]);
          }
        });
    Sums.tailsInPlace(tails);
    return tails;
  }

  int size() {
    return scores.length;
  }

  /** The mass of all but the first k rows. */
  double tailMass(int k) {
    return tailMass == null ? scores.length - k : tailMass[k];
  }

  double tailOdds(int k) {
    return tailOdds[k];
  }

  /** The k-th score, counting from 1; +Inf past the last. */
  double score(int k) {
    return k <= scores.length ? scores[k - 1] : Double.POSITIVE_INFINITY;
  }

  /** The rank of the threshold for a unit with this demand. */
  int rank(Rule rule, double demand) {
    return rule.isInformed(totals)
        ? Rows.firstPassing(1, size() + 1, k -> slack(rule, k) >= demand)
        : size() + 1;
  }

  private double slack(Rule rule, int k) {
    return rule.slack(tailMass(k), tailOdds[k], totals);
  }

  /** The thresholds of one rule, for many units. */
  final class Thresholds {
    private final Rule rule;
    private final double[] slacks;
    private final double[] values;

    Thresholds(Rule rule) {
      this.rule = rule;
      int first = rank(rule, 0);
      int[] ranks = Rows.range(first, Math.min(size() + 1, first + WINDOW));
      slacks = Rows.map(ranks, k -> slack(rule, k) + 0.0);
      values = Rows.map(ranks, Ranked.this::score);
    }

    /** Fills in the first {@code size} thresholds; {@code places} is scratch space. */
    void find(double[] mass, double[] odds, int size, int[] places, double[] thresholds) {
      Rule.Weight demand = rule.demand();
      for (int i = 0; i < size; i++) {
        thresholds[i] = demand.of(mass[i], odds[i]);
      }
      Sorted.countBelow(slacks, thresholds, size, places);
      for (int i = 0; i < size; i++) {
        thresholds[i] =
            places[i] < values.length ? values[places[i]] : score(rank(rule, thresholds[i]));
      }
    }
  }
}
