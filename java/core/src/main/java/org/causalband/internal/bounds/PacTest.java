package org.causalband.internal.bounds;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.causalband.Bound;
import org.causalband.Query;
import org.causalband.internal.Draws;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.data.Arms;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule;
import org.causalband.internal.kernel.ThresholdRule.Weight;

/**
 * Tests whether a threshold covers 1 - alpha of the population, with error at most delta.
 *
 * <p>The published tests need weights that average to 1, hence the true share of treated units, and
 * they fail badly if that share is a little off. So the bets compare each row with its own weight
 * in place of 1, which needs no share. Hoeffding's bound does use one, and must win the bets as
 * well.
 */
final class PacTest {
  private static final double TINY = 1e-200;

  private final PacBound owner;
  private final Bound bound;
  private final double goal;
  private final int n;
  // The rows in betting order. A rank counts the lower scores.
  private final int[] ranks;
  // Null if every row has mass 1.
  private final double[] mass;
  private final double[] odds;
  final WeightLimits limits;
  // Filled in anew for each alpha and gamma, since a grid of gammas has hundreds of steps.
  private final Bets upper;
  private final Bets lower;
  private final double meanWeight;

  PacTest(PacBound owner, Query query, double delta, int otherRows) {
    this.owner = owner;
    CalibrationStratum stratum = owner.stratum;
    bound = query.bound();
    goal = 2 / delta;
    n = stratum.rows.length;
    // By the seed alone: an order that depended on the outcomes would spoil the proof.
    int[] order = new Draws(query.seed().orElse(0L), "betting order").shuffled(Rows.all(n));
    int[] inRowOrder = new int[n];
    Parallel.ranges(
        n,
        (from, to) -> {
          int[] places = new int[to - from];
          owner
              .sorted
              .search()
              .countBelow(
                  stratum.scores(owner.side, Arrays.copyOfRange(stratum.rows, from, to)),
                  to - from,
                  places);
          System.arraycopy(places, 0, inRowOrder, from, to - from);
        });
    ranks = Rows.take(inRowOrder, order);
    mass =
        stratum.sample.hasUnitMass()
            ? null
            : Rows.take(Rows.map(stratum.rows, stratum.sample::mass), order);
    odds = Rows.take(Rows.map(stratum.rows, row -> stratum.sample.odds(stratum.arm, row)), order);
    upper = new Bets();
    lower = new Bets();
    limits = WeightLimits.of(stratum, query);
    Weight plain = owner.rule(0, 1).plain();
    if (query.treatedShare().isPresent()) {
      meanWeight = plain.of(1, Arms.odds(stratum.arm, query.treatedShare().orElseThrow()));
    } else if (otherRows > 0 && stratum.sample.shift == null) {
      meanWeight = plain.of(1, (double) otherRows / n);
    } else {
      meanWeight = plain.of(owner.totals.mass(), owner.totals.odds()) / n;
    }
  }

  private double mass(int j) {
    return mass == null ? 1 : mass[j];
  }

  /** The smallest rank from {@code least} on that passes; n + 1 if none does. */
  synchronized int rank(double alpha, double gamma, int least) {
    ThresholdRule rule = owner.rule(alpha, gamma);
    if (!rule.isInformed(owner.totals)) {
      return n + 1;
    }
    double most = limits.most(rule.most());
    int from = bound == Bound.HOEFFDING ? first(least, hoeffding(rule, most)) : least;

    Parallel.ranges(
        2,
        n > Parallel.PIECE ? 1 : 2,
        (start, end) -> {
          for (int side = start; side < end; side++) {
            if (side == 0) {
              placeUpper(rule, most);
            } else {
              placeLower(rule);
            }
          }
        });
    // Winning either is enough, so the second is searched only if it improves on the first.
    int rank = first(from, upper::wins);
    return rank > from && lower.wins(rank - 1)
        ? Rows.firstPassing(from, rank - 1, lower::wins)
        : rank;
  }

  private int first(int least, IntPredicate passes) {
    // Along a grid of gammas the rank moves little, so gallop before bisecting.
    int from = least;
    int to = least == 1 ? n + 1 : least;
    for (long step = 1; to <= n && !passes.test(to); step *= 4) {
      from = to + 1;
      to = (int) Math.min(n + 1, to + step);
    }
    return Rows.firstPassing(from, to, passes);
  }

  boolean isBounded(double alpha, double gamma) {
    return rank(alpha, gamma, Math.max(1, n)) <= n;
  }

  long drawsNeeded(double alpha) {
    return (long)
        Math.ceil(
            Math.log(goal) / (bound == Bound.BETTING ? Math.log1p(alpha) : 2 * alpha * alpha));
  }

  private IntPredicate hoeffding(ThresholdRule rule, double most) {
    SortedScores sorted = owner.sorted;
    double margin = most * Math.sqrt(StrictMath.log(goal) / (2.0 * n));
    return k -> {
      double tailMass = sorted.tailMass(k);
      double tailOdds = sorted.tailOdds(k);
      double below =
          rule.least().of(owner.totals.mass() - tailMass, owner.totals.odds() - tailOdds) / n;
      double notAbove = meanWeight - rule.most().of(tailMass, tailOdds) / n;
      return Math.max(below, notAbove) - margin >= (1 - rule.alpha()) * meanWeight;
    };
  }

  /** Bets that the heaviest weight above the threshold is under alpha of all weight. */
  private void placeUpper(ThresholdRule rule, double most) {
    Bets bets = upper;
    Stakes stakes = new Stakes(rule.most(), rule.plain(), rule.alpha(), most);
    for (int j = 0; j < n; j++) {
      double stake = stakes.next(j);
      bets.factors[2 * j] = 1 + stake * rule.alpha() * rule.plain().of(mass(j), odds[j]);
      bets.factors[2 * j + 1] = bets.factors[2 * j] - stake * rule.most().of(mass(j), odds[j]);
    }
  }

  /**
   * Bets that the lightest weight up to the threshold is over 1 - alpha of all weight. The stakes
   * are those of gamma 1, which makes the capital fall as gamma grows.
   */
  private void placeLower(ThresholdRule rule) {
    Bets bets = lower;
    double most = limits.most(rule.plain());
    Stakes stakes = new Stakes(rule.plain(), rule.plain(), 1 - rule.alpha(), most);
    for (int j = 0; j < n; j++) {
      double stake = stakes.next(j);
      bets.factors[2 * j + 1] = 1 - stake * (1 - rule.alpha()) * rule.plain().of(mass(j), odds[j]);
      bets.factors[2 * j] = bets.factors[2 * j + 1] + stake * rule.least().of(mass(j), odds[j]);
    }
  }

  /**
   * The stake per unit of weight on each row. It uses earlier rows only, which keeps the test
   * valid, and not the threshold, which makes passing monotone and bisection sound.
   */
  private final class Stakes {
    private final Weight weight;
    private final Weight plain;
    private final double level;
    private final double most;
    private final double budget = 2 * StrictMath.log(goal) / n;
    private double sum = 1;
    private double squares = 1;
    private double plainSum;
    // A double, since converting an int stalls the loop.
    private double seen;

    Stakes(Weight weight, Weight plain, double level, double most) {
      this.weight = weight;
      this.plain = plain;
      this.level = level;
      this.most = most;
    }

    /** Row j's stake. Rows are asked for in order. */
    double next(int j) {
      double h = level * (j == 0 ? 1 : plainSum / seen);
      double variance = h * (squares / sum - h);
      double z = weight.of(mass(j), odds[j]) / most;
      seen++;
      sum += z;
      squares += z * z;
      plainSum += plain.of(mass(j), odds[j]) / most;
      return (variance > budget ? Math.sqrt(budget / variance) : 1) / most;
    }
  }

  /** For each row, what the capital is multiplied by if the row is covered, and if it is not. */
  private final class Bets {
    private final double[] factors = new double[2 * n];

    boolean wins(int k) {
      Parallel.checkInterrupt();
      double capital = 1;
      // A capital this small is written off, which can only make the test more cautious.
      for (int j = 0; j < n && capital > TINY; j++) {
        capital *= factors[2 * j + ((k - 1 - ranks[j]) >>> 31)];
        if (capital >= goal) {
          return true;
        }
      }
      return false;
    }
  }
}
