package org.causalband.internal.bounds;

import java.util.Arrays;
import java.util.function.Consumer;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.Side;
import org.causalband.internal.Search;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule;

/** Split conformal: one model, so one threshold for a unit's score. */
public sealed class SplitBound extends CounterfactualBound permits PacBound {
  final SortedScores sorted;
  // No score up to this one is significant.
  private final double floor;

  public SplitBound(
      CalibrationStratum stratum,
      Side side,
      Population population,
      Method method,
      double mostAlpha) {
    super(stratum, side, population, method, mostAlpha);
    sorted = folds[0];
    int spared = mostAlpha < 1 ? sorted.rank(rule(mostAlpha, 1), 0) - SortedScores.MARGIN : 0;
    floor = spared > 0 ? sorted.score(spared) : Double.NEGATIVE_INFINITY;
  }

  @Override
  public void bound(ArmBuffer units, int i, double alpha, double gamma) {
    ThresholdRule rule = rule(alpha, gamma);
    units.work[i] = sorted.score(sorted.rank(rule, rule.demand().of(units.mass[i], units.odds[i])));
    units.widen(i, i + 1);
  }

  @Override
  public Consumer<ArmBuffer> bounder(double alpha, double gamma) {
    SortedScores.Thresholds thresholds = sorted.new Thresholds(rule(alpha, gamma));
    return units -> {
      int distinct = units.isUnweighted() ? 1 : units.size;
      thresholds.find(units.mass, units.odds, distinct, units.work);
      Arrays.fill(units.work, distinct, units.size, units.work[0]);
      units.widen(0, units.size);
    };
  }

  @Override
  public void tailOdds(ArmBuffer units, double[] outcomes, double margin) {
    // Most units score no higher than the floor and need no search, so the others move to the
    // front.
    units.scores(outcomes, margin);
    int count = 0;
    for (int i = 0; i < units.size; i++) {
      double score = units.work[i];
      units.work[count] = score;
      units.chosen[count] = i;
      count -= Search.below(floor, score);
    }
    sorted.search().countBelow(units.work, count, units.places);
    Arrays.fill(units.work, 0, units.size, totals.odds());
    for (int j = 0; j < count; j++) {
      units.work[units.chosen[j]] = sorted.tailOdds(units.places[j]);
    }
  }
}
