package org.causalband;

import java.util.function.Consumer;
import org.causalband.internal.Sorted;

/** Split conformal: one model, so one threshold for a unit's score. */
sealed class SplitJudge extends Judge permits PacJudge {
  final Ranked ranked;

  SplitJudge(Cell cell, Side side, Population population, Method method) {
    super(cell, side, population, method);
    ranked = folds[0];
  }

  @Override
  void bound(ArmBlock units, int i, double alpha, double gamma) {
    Rule rule = rule(alpha, gamma);
    units.widen(i, ranked.score(ranked.rank(rule, rule.demand().of(units.mass[i], units.odds[i]))));
  }

  @Override
  Consumer<ArmBlock> bounder(double alpha, double gamma) {
    Ranked.Thresholds thresholds = ranked.new Thresholds(rule(alpha, gamma));
    return units -> {
      thresholds.find(units.mass, units.odds, units.size, units.places, units.work);
      for (int i = 0; i < units.size; i++) {
        units.widen(i, units.work[i]);
      }
    };
  }

  @Override
  void tailOdds(ArmBlock units, double[] outcomes) {
    for (int i = 0; i < units.size; i++) {
      units.work[i] = units.score(side, 0, i, outcomes[i]);
    }
    Sorted.countBelow(ranked.scores, units.work, units.size, units.places);
    for (int i = 0; i < units.size; i++) {
      units.work[i] = ranked.tailOdds(units.places[i]);
    }
  }
}
