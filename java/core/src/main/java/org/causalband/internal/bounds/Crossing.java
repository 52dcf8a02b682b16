package org.causalband.internal.bounds;

import java.util.stream.Stream;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Arms;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule;

/**
 * Finds the alpha or the gamma at which a new unit's interval stops holding the margin, without
 * bisecting. Each arm's threshold moves a rank at a time, and each rank has a price: the least
 * alpha, or the negative of the most gamma, at which it serves. Higher ranks are cheaper, so the
 * answer is the cheapest pair of ranks that is still low enough. A table gives a pair near it, and
 * a walk finds it.
 */
public final class Crossing {
  private static final int STRIDE = 16;
  private static final int MOST_STEPS = 4096;

  private final SplitBound[] arms;
  private final Price[] prices;
  // Pairs of ranks of equal price for a unit without weight, and their scores, by arm.
  private final int[][] ranks;
  private final double[][] scores;

  /** The price of one arm's rank k, counted from 1, for a unit of this weight. */
  private interface Price {
    double of(int k, double mass, double odds);
  }

  private Crossing(SplitBound plus, SplitBound minus, Price ofPlus, Price ofMinus) {
    arms = new SplitBound[] {plus, minus};
    prices = new Price[] {ofPlus, ofMinus};
    int lead = leads(plus, minus) ? 0 : 1;
    int size = (arms[lead].sorted.size() + STRIDE - 1) / STRIDE;
    int others = arms[1 - lead].sorted.size();
    ranks = new int[2][size];
    scores = new double[2][size];
    for (int cell = 0, k = 1; cell < size; cell++) {
      ranks[lead][cell] = 1 + cell * STRIDE;
      double price = prices[lead].of(ranks[lead][cell], 0, 0);
      while (k < others && prices[1 - lead].of(k, 0, 0) > price) {
        k++;
      }
      ranks[1 - lead][cell] = k;
      for (int arm = 0; arm < 2; arm++) {
        scores[arm][cell] = arms[arm].sorted.score(ranks[arm][cell]);
      }
    }
  }

  /** The table steps through the larger arm, unless gamma leaves that arm's weights alone. */
  private static boolean leads(SplitBound arm, SplitBound other) {
    if (arm.population != Population.ALL) {
      return arm.population != Arms.members(arm.stratum.arm);
    }
    return arm.sorted.size() >= other.sorted.size();
  }

  /** Whether both arms have one threshold for a unit, which follows from its weight. */
  public static boolean serves(CounterfactualBound plus, CounterfactualBound minus) {
    return Stream.of(plus, minus)
        .allMatch(
            arm ->
                arm instanceof SplitBound
                    && arm.method != Method.PAC
                    && arm.rule(0, 1).isInformed(arm.totals));
  }

  /** For the least alpha, of which the treated arm has this share. */
  public static Crossing ofAlpha(
      CounterfactualBound plus, CounterfactualBound minus, double share, double gamma) {
    return new Crossing(
        (SplitBound) plus,
        (SplitBound) minus,
        alpha(plus, share, gamma),
        alpha(minus, 1 - share, gamma));
  }

  /** For the negative of the most gamma. */
  public static Crossing ofGamma(
      CounterfactualBound plus, CounterfactualBound minus, double share, double alpha) {
    return new Crossing(
        (SplitBound) plus,
        (SplitBound) minus,
        gamma(plus, share * alpha),
        gamma(minus, (1 - share) * alpha));
  }

  private static Price alpha(CounterfactualBound arm, double share, double gamma) {
    ThresholdRule rule = arm.rule(0, gamma);
    SortedScores sorted = arm.folds[0];
    return (k, mass, odds) ->
        (rule.miss(sorted.tailMass(k), sorted.tailOdds(k), arm.totals, mass, odds)
                - ThresholdRule.TOLERANCE)
            / share;
  }

  private static Price gamma(CounterfactualBound arm, double alpha) {
    ThresholdRule rule = arm.rule(alpha, 1);
    SortedScores sorted = arm.folds[0];
    boolean sharp = arm.method == Method.SHARP;
    return (k, mass, odds) ->
        -rule.largestGamma(sharp, sorted.tailMass(k), sorted.tailOdds(k), arm.totals, mass, odds);
  }

  /**
   * The least price at which unit i's two thresholds, times its scales, add up to less than {@code
   * room}. It is infinite if they never do, and NaN if the walk is too long, as for a unit of great
   * weight.
   */
  public double price(ArmBuffer plus, ArmBuffer minus, int i, double room) {
    double plusScale = plus.scale[i];
    double minusScale = minus.scale[i];
    int cell =
        Math.max(
            0,
            Rows.firstPassing(
                    0,
                    ranks[0].length,
                    c -> scores[0][c] * plusScale + scores[1][c] * minusScale >= room)
                - 1);
    int first = ranks[0][cell];
    int second = ranks[1][cell];
    double best = Double.POSITIVE_INFINITY;
    double firstPrice = price(0, first, plus, i);
    double secondPrice = price(1, second, minus, i);
    for (int step = 0; step < MOST_STEPS; step++) {

      if (arms[0].sorted.score(first) * plusScale + arms[1].sorted.score(second) * minusScale
          < room) {
        best = Math.min(best, Math.max(firstPrice, secondPrice));
        if (firstPrice >= secondPrice) {
          firstPrice = price(0, ++first, plus, i);
        } else {
          secondPrice = price(1, ++second, minus, i);
        }
      } else {
        double firstBelow = price(0, first - 1, plus, i);
        double secondBelow = price(1, second - 1, minus, i);
        if (Math.min(firstBelow, secondBelow) >= best) {
          return best;
        }
        if (firstBelow <= secondBelow) {
          first--;
          firstPrice = firstBelow;
        } else {
          second--;
          secondPrice = secondBelow;
        }
      }
    }
    return Double.NaN;
  }

  private double price(int arm, int k, ArmBuffer units, int i) {
    if (k < 1 || k > arms[arm].sorted.size()) {
      return k < 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }
    return prices[arm].of(k, units.mass[i], units.odds[i]);
  }
}
