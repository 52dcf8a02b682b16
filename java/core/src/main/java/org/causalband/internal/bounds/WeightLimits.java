package org.causalband.internal.bounds;

import java.util.List;
import org.causalband.Query;
import org.causalband.internal.Refusal;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.data.Arms;
import org.causalband.internal.kernel.ThresholdRule.Weight;

/**
 * The heaviest unit that a PAC threshold speaks for. The bets' stakes need such a limit, and the
 * calibration says nothing of units beyond it.
 *
 * @param mass the largest shift
 * @param odds the largest shift times odds of the other arm
 * @param oddsPerMass the largest odds of the other arm, if the propensities' range was given
 */
record WeightLimits(double mass, double odds, double oddsPerMass) {
  private static final double ROUNDING = 1 + 1e-12;

  /** From the query's limits where it has them, and else from the calibration rows. */
  static WeightLimits of(CalibrationStratum stratum, Query query) {
    CalibrationRows sample = stratum.sample;
    double mass = 0;
    double odds = 0;
    double oddsPerMass = 0;
    for (int row : stratum.rows) {
      requireWithin(query, sample, row);
      mass = Math.max(mass, sample.mass(row));
      odds = Math.max(odds, sample.odds(stratum.arm, row));
      oddsPerMass = Math.max(oddsPerMass, Arms.odds(stratum.arm, sample.propensity[row]));
    }
    if (sample.shift != null) {
      mass = query.maxShift().orElse(mass);
    }
    List<Double> range = query.propensityRange();
    if (range.isEmpty()) {
      return new WeightLimits(
          mass,
          query.maxShift().isPresent() ? Math.max(odds, mass * oddsPerMass) : odds,
          Double.POSITIVE_INFINITY);
    }
    oddsPerMass =
        Math.max(Arms.odds(stratum.arm, range.get(0)), Arms.odds(stratum.arm, range.get(1)));
    return new WeightLimits(mass, Math.max(odds, mass * oddsPerMass), oddsPerMass);
  }

  private static void requireWithin(Query query, CalibrationRows sample, int row) {
    List<Double> range = query.propensityRange();
    double propensity = sample.propensity[row];
    if (!range.isEmpty() && (propensity < range.get(0) || propensity > range.get(1))) {
      throw Refusal.of(
          "propensity_range is ",
          range.get(0),
          " to ",
          range.get(1),
          ", but a calibration row has ",
          propensity,
          ". Widen it to hold every propensity in the population.");
    }
    if (sample.shift != null
        && sample.shift[row] > query.maxShift().orElse(Double.POSITIVE_INFINITY)) {
      throw Refusal.of(
          "max_shift is ",
          query.maxShift().orElseThrow(),
          ", but a calibration row has a shift of ",
          sample.shift[row],
          ". Raise it to the largest shift in the population.");
    }
  }

  double most(Weight weight) {
    return weight.of(mass, odds);
  }

  /** Whether a unit is within the limits that its population's weight depends on. */
  boolean allow(Weight weight, double unitMass, double unitOdds) {
    return (weight.perMass() == 0 || unitMass <= ROUNDING * mass)
        && unitOdds <= ROUNDING * odds
        && !(unitOdds > ROUNDING * unitMass * oddsPerMass);
  }
}
