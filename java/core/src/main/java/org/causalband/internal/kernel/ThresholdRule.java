package org.causalband.internal.kernel;

import org.causalband.Arm;
import org.causalband.InputException;
import org.causalband.Method;
import org.causalband.Population;
import org.causalband.internal.data.Arms;

/**
 * When a threshold is high enough, for one population, method, alpha and gamma.
 *
 * <p>Every weight is linear in two numbers that a row has: its mass m, and its odds m·r. So sums of
 * those two serve every rule. The test {@code miss(k) <= alpha} is rearranged as {@code slack(k) >=
 * demand}, where slack depends on the calibration alone and demand on the unit alone.
 *
 * @param least the smallest weight that gamma allows
 * @param most the largest
 * @param plain the weight without confounding
 */
public record ThresholdRule(Weight least, Weight most, Weight plain, boolean sharp, double alpha) {
  /** Keeps rounding from moving a rank when a miss equals alpha exactly, as 1/10 does 0.1. */
  public static final double TOLERANCE = 1e-12;

  /** A weight's coefficients. */
  public record Weight(double perMass, double perOdds) {
    public double of(double mass, double odds) {
      return perMass * mass + perOdds * odds;
    }
  }

  public static ThresholdRule of(
      Arm arm, Population population, Method method, double alpha, double gamma) {
    double own = population == Arms.members(arm.other()) ? 0 : 1;
    double other = population == Arms.members(arm) ? 0 : 1;
    return new ThresholdRule(
        new Weight(own, other / gamma),
        new Weight(own, other * gamma),
        new Weight(own, other),
        // The methods agree at gamma 1; one formula there gives them the same bits too.
        method == Method.SHARP && gamma > 1,
        alpha);
  }

  /** The room for a unit's weight, given the sums over the rows above the threshold. */
  public double slack(double tailMass, double tailOdds, Totals all) {
    double level = alpha + TOLERANCE;
    double above = most.of(tailMass, tailOdds);
    if (sharp) {
      return level * plain.of(all.mass, all.odds) - above;
    }
    double below = least.of(all.mass - tailMass, all.odds - tailOdds);
    // With no weight below it a threshold covers nothing, even for a unit of no weight.
    return below > 0 ? level * below - (1 - level) * above : Double.NEGATIVE_INFINITY;
  }

  /** The room that a unit needs. */
  public Weight demand() {
    double level = Math.min(alpha + TOLERANCE, Math.nextDown(1.0));
    Weight offset = sharp ? plain : most;
    return new Weight(most.perMass - level * offset.perMass, most.perOdds - level * offset.perOdds);
  }

  /** Whether the calibration has any weight; without it, no threshold is high enough. */
  public boolean isInformed(Totals all) {
    return plain.of(all.mass, all.odds) > 0;
  }

  /** The bound on the chance that the unit's score is above the threshold. */
  public double miss(
      double tailMass, double tailOdds, Totals all, double unitMass, double unitOdds) {
    double above = most.of(tailMass + unitMass, tailOdds + unitOdds);
    double whole =
        sharp
            ? plain.of(all.mass + unitMass, all.odds + unitOdds)
            : least.of(all.mass - tailMass, all.odds - tailOdds) + above;
    // An infinite weight gives NaN here, and certainty is the right bound for it.
    return isInformed(all) && above < whole ? above / whole : 1;
  }

  /**
   * The largest gamma at which {@link #miss} is at most alpha, by the marginal method or the sharp
   * one.
   */
  public double largestGamma(
      boolean bySharp,
      double tailMass,
      double tailOdds,
      Totals all,
      double unitMass,
      double unitOdds) {
    double level = alpha + TOLERANCE;
    double massAbove = plain.perMass * (tailMass + unitMass);
    double oddsAbove = plain.perOdds * (tailOdds + unitOdds);
    // The root of square * gamma^2 + linear * gamma = constant.
    double square = bySharp ? oddsAbove : (1 - level) * oddsAbove;
    double linear =
        bySharp
            ? massAbove - level * plain.of(all.mass + unitMass, all.odds + unitOdds)
            : (1 - level) * massAbove - level * plain.perMass * (all.mass - tailMass);
    double constant = bySharp ? 0 : level * plain.perOdds * (all.odds - tailOdds);
    if (square == 0 && linear <= 0) {
      return Double.POSITIVE_INFINITY;
    }
    double root = Math.sqrt(linear * linear + 4 * square * constant);
    return linear > 0 ? 2 * constant / (linear + root) : (root - linear) / (2 * square);
  }

  /** The sums of mass and of odds over all calibration rows. */
  public record Totals(double mass, double odds) {
    public Totals {
      if (!Double.isFinite(mass + odds)) {
        throw new InputException(
            "The calibration weights add up to more than a double can hold. Divide the weights, or"
                + " 'shift', by a common factor; only their ratios matter.");
      }
    }
  }
}
