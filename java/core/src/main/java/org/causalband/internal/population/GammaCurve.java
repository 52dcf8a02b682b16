package org.causalband.internal.population;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * A lower limit as a function of gamma, which never rises.
 *
 * <p>Estimates need not fall as gamma grows. So they are taken on one fixed grid, each is lowered
 * to the least so far, and they are joined by lines in log gamma. An answer then does not depend on
 * the other gammas of a call, and is above zero exactly up to {@link #gammaValue}.
 */
final class GammaCurve {
  private static final int AT_ONCE = 8;
  private static final double[] GRID =
      DoubleStream.concat(
              DoubleStream.of(
                  1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.6, 1.75, 1.9, 2, 2.25, 2.5, 2.75,
                  3, 3.25, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 15, 17.5, 20, 25, 30, 40, 50,
                  75),
              DoubleStream.iterate(100, gamma -> gamma < 2e15, gamma -> 2 * gamma))
          .toArray();

  private final UnaryOperator<double[]> limits;
  private final double floor;
  private final List<Double> known = new ArrayList<>();

  /**
   * Makes a curve that is worked out as far as it is asked for.
   *
   * @param limits gives the limit at each of some gammas
   * @param floor the least that the quantity can be
   */
  GammaCurve(UnaryOperator<double[]> limits, double floor) {
    this.limits = limits;
    this.floor = floor;
  }

  private double onGrid(int place) {
    while (known.size() <= place) {
      int from = known.size();
      double least = from == 0 ? Double.POSITIVE_INFINITY : known.get(from - 1);
      int to = Math.min(GRID.length, from + (from == 0 ? 1 : AT_ONCE));
      double[] found =
          least <= floor ? new double[] {least} : limits.apply(Arrays.copyOfRange(GRID, from, to));
      for (double limit : found) {
        // Weights that overflow leave nothing known.
        least = Math.min(least, Double.isNaN(limit) ? Double.NEGATIVE_INFINITY : limit);
        known.add(least);
      }
    }
    return known.get(place);
  }

  double at(double gamma) {
    int place = Arrays.binarySearch(GRID, gamma);
    if (place >= 0) {
      return Math.max(floor, onGrid(place));
    }
    int next = -place - 1;
    double share = Math.log(gamma / GRID[next - 1]) / Math.log(GRID[next] / GRID[next - 1]);
    double before = onGrid(next - 1);
    double after = onGrid(next);
    return Math.max(floor, Double.isFinite(after) ? before + share * (after - before) : after);
  }

  /** The gamma at which the limit reaches zero; 1 if it is never above. */
  double gammaValue() {
    for (int place = 0; place < GRID.length; place++) {
      if (onGrid(place) <= 0) {
        if (place == 0) {
          return 1;
        }
        double share = onGrid(place - 1) / (onGrid(place - 1) - onGrid(place));
        return GRID[place - 1] * Math.pow(GRID[place] / GRID[place - 1], share);
      }
    }
    return Double.POSITIVE_INFINITY;
  }
}
