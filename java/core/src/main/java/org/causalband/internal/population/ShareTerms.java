package org.causalband.internal.population;

import java.util.Arrays;
import org.causalband.Arm;
import org.causalband.Population;
import org.causalband.internal.Rows;

/**
 * A lower bound on the share for whom one arm's outcome exceeds the other's by more than a margin.
 *
 * <p>That holds for whoever is above a cut plus the margin in the higher arm, and not above the cut
 * in the lower. So the difference of those two chances is a bound, for any cut and any dependence
 * between the outcomes, and so is a mixture over cuts.
 */
final class ShareTerms extends Terms {
  // Cuts are tried at this many quantiles of each arm.
  private static final int LEVELS = 24;
  // They crowd towards the ends, where the cuts for large effects lie.
  private static final double[] AT =
      Rows.map(Rows.all(LEVELS), j -> (1 - StrictMath.cos(Math.PI * (j + 0.5) / LEVELS)) / 2);
  // Differences this close to the margin, relative to the outcomes, are ties with it.
  private static final double TIE = 1e-12;

  /**
   * The event that {@code higher}'s outcome less the other arm's is above the margin.
   *
   * @param orEqual whether a tie with the margin counts
   */
  record Event(Arm higher, double margin, boolean orEqual) {
    Event complement() {
      return new Event(higher.other(), -margin, !orEqual);
    }
  }

  private final Event event;
  private final Arm higher;
  private final Arm lower;
  // About the standard error of a predicted gain. Cuts this close to the best share the weight.
  private final double slack;

  ShareTerms(Cohort cohort, WorkingModel[][] models, Population population, Event event) {
    super(cohort, models, population);
    this.event = event;
    higher = event.higher();
    lower = higher.other();
    double rarity =
        1 / cohort.effectiveSize(higher, population) + 1 / cohort.effectiveSize(lower, population);
    slack = Math.min(0.2, 0.75 * Math.sqrt(rarity));
  }

  @Override
  void add(int from, int to, double[] gammas, double[][] terms) {
    Cuts cuts = new Cuts();
    for (int row = from; row < to; row++) {
      cuts.place(row);
      for (int k = 0; k < gammas.length; k++) {
        terms[k][row] += cuts.term(row, gammas[k]);
      }
    }
  }

  /** One row's cuts at a time. */
  private final class Cuts {
    // By arm and cut: the predicted chance of being above it, and whether the row's outcome is.
    private final double[][] chance = new double[2][2 * LEVELS];
    private final double[][] value = new double[2][2 * LEVELS];
    private final double[] gains = new double[2 * LEVELS];

    /** Each cut lies just beside a value that an arm can take, so that ties fall the right way. */
    void place(int row) {
      double margin = event.margin();
      int toward = event.orEqual() ? -1 : 1;
      for (int j = 0; j < LEVELS; j++) {
        double level = AT[j];
        double low = model(lower, row).quantile(row, level);
        set(row, j, low + tie(low) / 2, low + margin + toward * tie(low));
        double high = model(higher, row).quantile(row, level);
        set(row, LEVELS + j, high - margin - toward * tie(high), high - tie(high) / 2);
      }
    }

    private double tie(double outcome) {
      return TIE * (Math.abs(outcome) + Math.abs(event.margin())) + Double.MIN_NORMAL;
    }

    private void set(int row, int j, double inLower, double inHigher) {
      chance[lower.ordinal()][j] = model(lower, row).above(row, inLower);
      value[lower.ordinal()][j] = cohort.y[row] > inLower ? 1 : 0;
      chance[higher.ordinal()][j] = model(higher, row).above(row, inHigher);
      value[higher.ordinal()][j] = cohort.y[row] > inHigher ? 1 : 0;
    }

    double term(int row, double gamma) {
      Arrays.fill(gains, 0);
      addPredicted(higher, row, gamma, -1);
      addPredicted(lower, row, gamma, 1);
      double best = 0;
      for (double gain : gains) {
        best = gain > best ? gain : best;
      }
      double floor = Math.max(0, best - slack);
      double total = 0;
      double sum = 0;
      for (int j = 0; j < gains.length; j++) {
        double weight = gains[j] - floor;
        if (weight > 0) {
          total += weight;
          sum += weight * (bound(higher, row, j, gamma, -1) - bound(lower, row, j, gamma, 1));
        }
      }
      // A row with little to gain would add mostly noise, so it counts in part.
      return total > 0 ? Math.min(1, 2 * best / slack) * sum / total : 0;
    }

    /** Adds an arm's part in the gains that the working model predicts for people like this row. */
    private void addPredicted(Arm arm, int row, double gamma, int sign) {
      double takers = arm == Arm.TREATED ? cohort.propensity[row] : 1 - cohort.propensity[row];
      double own = population == Population.ALL ? takers : Cohort.holds(population, arm) ? 1 : 0;
      double[] chances = chance[arm.ordinal()];
      for (int j = 0; j < gains.length; j++) {
        gains[j] -=
            sign * (own * chances[j] + (1 - own) * WorkingModel.tilt(chances[j], gamma, sign));
      }
    }

    private double bound(Arm arm, int row, int j, double gamma, int sign) {
      double p = chance[arm.ordinal()][j];
      double pivot = p * (1 + gamma) > (sign > 0 ? 1 : gamma) ? 1 : 0;
      double guess = WorkingModel.tilt(p, gamma, sign);
      return part(arm, row, value[arm.ordinal()][j], pivot, guess, gamma, sign);
    }
  }
}
