package org.causalband.internal.population;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.causalband.Arm;
import org.causalband.Population;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;

/** The confidence limits of one group, for one population. */
final class GroupBounds {
  private static final int PIECE_SIZE = 1024;
  // With no effect, cuts are chosen from noise. Each fold's noise then enters the other folds'
  // cuts, which can double the variance; so a share must clear a wider limit to be above zero.
  private static final double WIDER_NEAR_ZERO = Math.sqrt(2);

  private final Cohort cohort;
  private final Population population;
  // Null if the group is too small to say anything about.
  private final WorkingModel[][] models;

  GroupBounds(Cohort cohort, WorkingModel[][] models, Population population) {
    this.cohort = cohort;
    this.models = models;
    this.population = population;
  }

  /** The doubly robust estimate of the average effect. */
  double average() {
    return models == null
        ? Double.NaN
        : estimates(averageTerms(Arm.TREATED), cohort.binary, 1)[0].value();
  }

  /** Lower limits on one arm's mean less the other's, each wrong with this chance. */
  GammaCurve difference(Arm higher, double chance) {
    return curve(
        averageTerms(higher),
        cohort.binary,
        estimate -> estimate.value() - estimate.reach(chance),
        cohort.binary ? -1 : Double.NEGATIVE_INFINITY);
  }

  /** Lower limits on the sum of some events' shares, less {@code offset}. */
  GammaCurve share(List<ShareTerms.Event> events, double offset, double chance) {
    return curve(
        events.stream().<Terms>map(e -> new ShareTerms(cohort, models, population, e)).toList(),
        true,
        estimate -> {
          double value = Math.min(1, estimate.value() - offset);
          double reach = Math.max(0, estimate.reach(chance));
          return Math.min(value - reach, 2 * (value - WIDER_NEAR_ZERO * reach));
        },
        0);
  }

  private List<Terms> averageTerms(Arm higher) {
    return List.of(new AverageTerms(cohort, models, population, higher));
  }

  private GammaCurve curve(
      List<Terms> terms, boolean bounded, ToDoubleFunction<Estimate> limit, double floor) {
    return new GammaCurve(
        gammas -> {
          if (models == null) {
            return Rows.filled(gammas.length, floor);
          }
          Estimate[] found = estimates(terms, bounded, gammas);
          return Rows.map(
              Rows.all(gammas.length),
              k -> Double.isFinite(found[k].freedom()) ? limit.applyAsDouble(found[k]) : floor);
        },
        floor);
  }

  private Estimate[] estimates(List<Terms> parts, boolean bounded, double... gammas) {
    double[][] terms = new double[gammas.length][cohort.size];
    Parallel.ranges(
        cohort.size,
        PIECE_SIZE,
        (from, to) -> parts.forEach(part -> part.add(from, to, gammas, terms)));
    Estimate[] estimates = new Estimate[gammas.length];
    for (int k = 0; k < gammas.length; k++) {
      estimates[k] = Estimate.of(cohort, population, terms[k], gammas[k], bounded);
    }
    return estimates;
  }
}
