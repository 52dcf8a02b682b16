package org.causalband.internal.bounds;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.Side;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.kernel.Inversion;
import org.causalband.internal.kernel.ThresholdRule;

/**
 * Training-conditional coverage: one threshold for all units (Jin, Ren and Candès, Algorithm 2).
 */
public final class PacBound extends SplitBound {
  /** Γ-values are searched on the powers of this step. */
  private static final double STEP = 1.01;

  private final PacTest test;
  private final ThresholdRule.Weight plain;
  private final Map<Double, int[]> ladders = new ConcurrentHashMap<>();
  private final Map<Double, Double> minAlphas = new HashMap<>();

  /**
   * @param delta this arm's share of the caller's delta
   * @param otherRows the number of rows in the other arm of this group
   */
  public PacBound(
      CalibrationStratum stratum,
      Side side,
      Population population,
      Query query,
      double delta,
      int otherRows) {
    super(stratum, side, population, Method.PAC, 1);
    plain = rule(0, 1).plain();
    test = new PacTest(this, query, delta, otherRows);
  }

  public static double gridGamma(int step) {
    return step < Powers.OF_STEP.length ? Powers.OF_STEP[step] : StrictMath.pow(STEP, step);
  }

  /** A holder, so that only calls on the grid pay for it. */
  private static final class Powers {
    static final double[] OF_STEP = Rows.map(Rows.all(1024), step -> StrictMath.pow(STEP, step));
  }

  @Override
  public void bound(ArmBuffer units, int i, double alpha, double gamma) {
    int step = (int) Math.round(Math.log(gamma) / Math.log(STEP));
    widen(units, i, sorted.score(rankOnGrid(alpha, step)));
  }

  @Override
  public Consumer<ArmBuffer> bounder(double alpha, double gamma) {
    double threshold = sorted.score(test.rank(alpha, gamma, 1));
    return units -> {
      for (int i = 0; i < units.size; i++) {
        widen(units, i, threshold);
      }
    };
  }

  @Override
  public boolean reaches(ArmBuffer units, int i) {
    return test.limits.allow(plain, units.mass[i], units.odds[i]);
  }

  private void widen(ArmBuffer units, int i, double threshold) {
    units.work[i] = reaches(units, i) ? threshold : Double.POSITIVE_INFINITY;
    units.widen(i, i + 1);
  }

  /** The running maximum of the ranks along the grid, which is climbed only as far as needed. */
  private int rankOnGrid(double alpha, int step) {
    int[] ranks = ladders.get(alpha);
    if (!isHighEnough(ranks, step)) {
      ranks = climb(alpha, step);
    }
    return ranks[Math.min(step, ranks.length - 1)];
  }

  private boolean isHighEnough(int[] ranks, int step) {
    return ranks != null && (step < ranks.length || ranks[ranks.length - 1] > sorted.size());
  }

  private synchronized int[] climb(double alpha, int step) {
    int[] ranks = ladders.computeIfAbsent(alpha, unused -> new int[] {test.rank(alpha, 1, 1)});
    while (!isHighEnough(ranks, step)) {
      Parallel.checkInterrupt();
      ranks =
          Rows.concat(
              ranks,
              new int[] {test.rank(alpha, gridGamma(ranks.length), ranks[ranks.length - 1])});
      ladders.put(alpha, ranks);
    }
    return ranks;
  }

  @Override
  public synchronized double minAlpha(ArmBuffer units, int i, double gamma) {
    return reaches(units, i)
        ? minAlphas.computeIfAbsent(
            gamma, unused -> Inversion.smallestAlpha(alpha -> test.isBounded(alpha, gamma)))
        : 1;
  }

  @Override
  public long drawsNeeded(double alpha) {
    return test.drawsNeeded(alpha);
  }
}
