package org.causalband.internal.kernel;

import org.causalband.internal.Rows;

/**
 * A logistic regression on a few columns, for weighing and checking models. It is not a learner.
 */
public final class Logistic {
  private static final int MOST_STEPS = 50;
  private static final int MOST_SWEEPS = 2000;
  private static final double CONVERGED = 1e-10;
  // Beyond this a probability would round to 1.
  private static final double MOST_LOGIT = 30;

  private final double[][] columns;
  private final double[] y;
  private final double[] weights;
  private final double penalty;
  private final double least;

  /**
   * Sets up the regression of y, which is 0 or 1, on the columns and an intercept.
   *
   * @param penalty how hard the slopes are pulled towards the plain average of the columns
   * @param least the smallest slope that is allowed
   */
  public Logistic(double[][] columns, double[] y, double[] weights, double penalty, double least) {
    this.columns = columns;
    this.y = y;
    this.weights = weights;
    this.penalty = penalty;
    this.least = least;
  }

  public static double probability(double logit) {
    return 1 / (1 + StrictMath.exp(-Math.max(-MOST_LOGIT, Math.min(MOST_LOGIT, logit))));
  }

  /** The logit of a probability that is first kept at least {@code margin} from 0 and 1. */
  public static double logit(double probability, double margin) {
    double inside = Math.max(margin, Math.min(1 - margin, probability));
    return StrictMath.log(inside / (1 - inside));
  }

  /** A row's logit under coefficients from {@link #fit}. */
  public static double link(double[] coefficients, double[][] columns, int row) {
    double link = coefficients[columns.length];
    for (int j = 0; j < columns.length; j++) {
      link += coefficients[j] * columns[j][row];
    }
    return link;
  }

  /** The slopes and then the intercept, by Newton's method. */
  public double[] fit() {
    double[] at = new double[columns.length + 1];
    double loss = loss(at);
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] next = newton(at);
      double nextLoss = loss(next);
      for (int halved = 0; nextLoss > loss && halved < 30; halved++) {
        for (int j = 0; j < at.length; j++) {
          next[j] = (next[j] + at[j]) / 2;
        }
        nextLoss = loss(next);
      }
      if (!(loss - nextLoss > CONVERGED * loss)) {
        return nextLoss < loss ? next : at;
      }
      at = next;
      loss = nextLoss;
    }
    return at;
  }

  private double loss(double[] at) {
    double loss = 0;
    for (int row = 0; row < y.length; row++) {
      double link = link(at, columns, row);
      loss +=
          weights[row]
              * (Math.max(link, 0)
                  + StrictMath.log1p(StrictMath.exp(-Math.abs(link)))
                  - y[row] * link);
    }
    for (int j = 0; j < columns.length; j++) {
      loss += penalty / 2 * Math.pow(at[j] - 1.0 / columns.length, 2);
    }
    return loss;
  }

  /** The least point of the loss's quadratic approximation, one coordinate at a time. */
  private double[] newton(double[] at) {
    int count = at.length;
    double[] slope = new double[count];
    double[][] curvature = new double[count][count];
    double[] x = Rows.filled(count, 1);
    for (int row = 0; row < y.length; row++) {
      double chance = probability(link(at, columns, row));
      for (int j = 0; j < columns.length; j++) {
        x[j] = columns[j][row];
      }
      for (int j = 0; j < count; j++) {
        slope[j] += weights[row] * (chance - y[row]) * x[j];
        for (int k = 0; k < count; k++) {
          curvature[j][k] += weights[row] * chance * (1 - chance) * x[j] * x[k];
        }
      }
    }
    for (int j = 0; j < columns.length; j++) {
      slope[j] += penalty * (at[j] - 1.0 / columns.length);
      curvature[j][j] += penalty;
    }
    double[] next = at.clone();
    double moved = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && moved > CONVERGED; sweep++) {
      moved = 0;
      for (int j = 0; j < count; j++) {
        double change =
            Math.max(
                -slope[j] / curvature[j][j],
                j < columns.length ? least - next[j] : Double.NEGATIVE_INFINITY);
        next[j] += change;
        moved += Math.abs(change);
        for (int k = 0; k < count; k++) {
          slope[k] += curvature[k][j] * change;
        }
      }
    }
    return next;
  }
}
