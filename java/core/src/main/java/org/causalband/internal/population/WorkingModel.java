package org.causalband.internal.population;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.causalband.internal.Rows;
import org.causalband.internal.Search;
import org.causalband.internal.Sums;

/**
 * A guess at the distribution of one arm's outcome for each row of a fold, learnt from the other
 * folds. Bounds hold whatever the guess, which decides only how tight they are.
 */
sealed interface WorkingModel {

  /** The models by fold and arm. */
  static WorkingModel[][] fit(Cohort cohort) {
    WorkingModel[][] models = new WorkingModel[cohort.folds()][2];
    for (int fold = 0; fold < models.length; fold++) {
      int own = fold;
      int[] others = Rows.where(cohort.size, row -> cohort.foldOf[row] != own);
      int[][] rows = Rows.partition(others, 2, row -> cohort.arms[row]);
      Centres[] centres = Centres.fit(cohort, rows);
      for (int arm = 0; arm < 2; arm++) {
        models[fold][arm] =
            cohort.binary
                ? new Binary(centres[arm])
                : new Residuals(cohort.y, cohort.forecasts[arm].spread(), rows[arm], centres[arm]);
      }
    }
    return models;
  }

  double mean(int row);

  double quantile(int row, double level);

  /** The chance of an outcome above a value. */
  double above(int row, double value);

  /** How far confounding can raise the mean (for a sign of 1) or lower it (-1), with that sign. */
  double drift(int row, double gamma, int sign);

  /** The most (for a sign of 1) or the least (-1) that confounding can make of a chance. */
  static double tilt(double chance, double gamma, int sign) {
    double inverse = 1 / gamma;
    return sign > 0
        ? Math.min(gamma * chance, 1 - (1 - chance) * inverse)
        : Math.max(chance * inverse, 1 - gamma * (1 - chance));
  }

  /** An outcome of 0 or 1. */
  record Binary(Centres centres) implements WorkingModel {
    private static final double LEAST = 1e-3;

    @Override
    public double mean(int row) {
      return Math.max(LEAST, Math.min(1 - LEAST, centres.at(row)));
    }

    @Override
    public double quantile(int row, double level) {
      return level > 1 - mean(row) ? 1 : 0;
    }

    @Override
    public double above(int row, double value) {
      return value < 0 ? 1 : value < 1 ? mean(row) : 0;
    }

    @Override
    public double drift(int row, double gamma, int sign) {
      return tilt(mean(row), gamma, sign) - mean(row);
    }
  }

  /**
   * The centre, plus the spread times a standardized residual. Where ties are common, as in scores
   * and counts, values move to the nearest outcome that was seen.
   */
  final class Residuals implements WorkingModel {
    // Below 1, so that no spread is zero.
    private static final double MOST_TRUST = 0.9;
    private static final double COMMON_TIE = 0.02;
    private static final int MOST_STEPS = 256;

    private final Centres centres;
    private final double[] predictedSpread;
    // How far the sizes of the residuals follow the predicted spread.
    private final double trust;
    private final double[] sorted;
    // The sums of the residuals from each place on.
    private final double[] tails;
    // Evenly spaced residuals, which are quicker to search than all of them.
    private final double[] steps;
    // Null if no outcome is common.
    private final double[] seen;

    private Residuals(double[] y, double[] predictedSpread, int[] rows, Centres centres) {
      this.centres = centres;
      this.predictedSpread = predictedSpread;
      double[] sizes = Rows.map(rows, row -> Math.abs(y[row] - centres.at(row)));
      double[] excess = Rows.map(rows, row -> predictedSpread[row] - 1);
      double typical = Sums.over(rows.length, i -> sizes[i]) / rows.length;
      double slope =
          Sums.over(rows.length, i -> excess[i] * (sizes[i] / typical - 1))
              / Sums.over(rows.length, i -> excess[i] * excess[i]);
      trust = slope > 0 ? Math.min(MOST_TRUST, slope) : 0;
      sorted = Rows.map(rows, row -> (y[row] - centres.at(row)) / spread(row));
      Arrays.sort(sorted);
      tails = Sums.tails(sorted);
      int count = Math.min(MOST_STEPS, rows.length);
      steps = Rows.map(Rows.all(count), k -> sorted[(int) ((k + 0.5) * rows.length / count)]);
      seen = tiedValues(Rows.map(rows, row -> y[row] + 0.0));
    }

    private static double[] tiedValues(double[] outcomes) {
      Arrays.sort(outcomes);
      int run = (int) Math.ceil(COMMON_TIE * outcomes.length);
      boolean tied =
          IntStream.range(run, outcomes.length).anyMatch(i -> outcomes[i] == outcomes[i - run]);
      return tied ? DoubleStream.of(outcomes).distinct().toArray() : null;
    }

    @Override
    public double mean(int row) {
      return centres.at(row) + spread(row) * tails[0] / sorted.length;
    }

    @Override
    public double quantile(int row, double level) {
      double value = centres.at(row) + spread(row) * Sums.quantile(sorted, level);
      if (seen == null) {
        return value;
      }
      int next = Math.min(seen.length - 1, atMost(seen, value));
      return next > 0 && value - seen[next - 1] < seen[next] - value ? seen[next - 1] : seen[next];
    }

    @Override
    public double above(int row, double value) {
      double edge = value;
      if (seen != null) {
        int next = atMost(seen, value);
        if (next == 0 || next == seen.length) {
          return next == 0 ? 1 : 0;
        }
        edge = seen[next - 1] / 2 + seen[next] / 2;
      }
      return 1 - (double) atMost(steps, (edge - centres.at(row)) / spread(row)) / steps.length;
    }

    @Override
    public double drift(int row, double gamma, int sign) {
      // The top or the bottom 1 / (1 + gamma) is gamma times as likely, and the rest 1 / gamma.
      int count = sorted.length;
      double place = count * (sign > 0 ? gamma : 1) / (1 + gamma);
      int whole = Math.min(count - 1, (int) place);
      double mean = tails[0] / count;
      double excess = tails[whole] - (place - whole) * sorted[whole] - (count - place) * mean;
      return sign * spread(row) * (gamma - 1 / gamma) * excess / count;
    }

    private double spread(int row) {
      return 1 + trust * (predictedSpread[row] - 1);
    }

    private static int atMost(double[] sorted, double value) {
      int from = 0;
      for (int left = sorted.length; left > 1; left -= left / 2) {
        from += (left / 2) & ~Search.below(value + 0.0, sorted[from + left / 2 - 1] + 0.0);
      }
      return from + (sorted[from] <= value ? 1 : 0);
    }
  }
}
