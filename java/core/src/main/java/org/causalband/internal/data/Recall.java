package org.causalband.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.Sorted;
import org.causalband.internal.Sums;

/**
 * Notices that a model has seen some rows, from its predictions alone.
 *
 * <p>The errors of most models add up to exactly zero over their training rows, which is proof.
 * There is also weaker evidence: a flexible model bends towards each row that it is fitted on, so
 * when the row's covariates are nudged either way, the prediction moves away from its outcome.
 */
public final class Recall {
  private static final int MOST_ROWS = 1000;
  private static final int LEAST_ROWS = 30;
  // Fewer values are codes, or can cancel exactly by chance.
  private static final int LEAST_DISTINCT = 10;
  // In standard errors, so it is also about the chance of a coincidence.
  private static final double EXACTLY = 1e-5;
  private static final double SINGLE_PRECISION = 1e-7;
  // As a share of the rows' ranks.
  private static final double STEP = 0.1;
  private static final double LEAST_CORRELATION = 0.2;
  private static final double LEAST_SHARE_EXACT = 0.2;
  // In standard errors of a rank correlation.
  private static final double CLEARLY = 4;

  private Recall() {}

  /** What a model has kept of its training outcomes; NaN for what it has not. */
  public record Kept(double mean, double variance) {
    public static final Kept NOTHING = new Kept(Double.NaN, Double.NaN);
  }

  /** Refuses rows that are exactly those that the named model was fitted on, in any order. */
  public static void requireOtherRows(double[] y, double[] predicted, Kept kept, String model) {
    int n = y.length;
    double[] errors = Rows.map(Rows.all(n), i -> y[i] - predicted[i]);
    boolean cancels =
        varies(predicted) && varies(errors) && hasMean(errors, 0) && !isRounding(errors, y);
    boolean matches =
        varies(y) && (hasMean(y, kept.mean) || Math.abs(variance(y) / kept.variance - 1) < 1e-9);
    if (n >= LEAST_ROWS && (cancels || matches)) {
      throw new InputException(
          "The "
              + model
              + " was fitted on the rows that were given as held out. Its errors on those are too"
              + " small, so intervals would be too short."
              + TrainingRows.REMEDY);
    }
  }

  private static boolean varies(double[] values) {
    return Arrays.stream(values).distinct().limit(LEAST_DISTINCT).count() == LEAST_DISTINCT;
  }

  private static boolean isRounding(double[] errors, double[] y) {
    return variance(errors) < 1e-24 * variance(y);
  }

  private static double mean(double[] values) {
    return Sums.over(values.length, i -> values[i]) / values.length;
  }

  private static double variance(double[] values) {
    double mean = mean(values);
    return Sums.over(values.length, i -> (values[i] - mean) * (values[i] - mean))
        / (values.length - 1);
  }

  /** A mean may have been kept in single precision, but a coincidence must stay unlikely. */
  private static boolean hasMean(double[] values, double mean) {
    double error = Math.sqrt(variance(values) / values.length);
    return Math.abs(mean(values) - mean)
        <= EXACTLY * error + Math.min(SINGLE_PRECISION * Math.abs(mean), 10 * EXACTLY * error);
  }

  /**
   * Some rows, each with its covariates nudged.
   *
   * @param donors for each column and chosen row, the row to take that column's value from
   */
  public record Nudge(int[] rows, List<int[]> donors) {}

  /** Moves each value a little up or down among the values that its column has. */
  public static Nudge nudge(Collection<Column> covariates, int size) {
    int[] rows = Draws.spread(size, MOST_ROWS);
    Draws draws = new Draws(0, "nudge");
    List<int[]> donors = new ArrayList<>();
    for (Column column : covariates) {
      int[] order = order(column, rows);
      int[] from = rows.clone();
      for (int rank = 0; rank < order.length; rank++) {
        // As far up as down, since models err towards the middle at a column's ends.
        int step = Math.min((int) (STEP * order.length), Math.min(rank, order.length - 1 - rank));
        from[order[rank]] = rows[order[rank + (draws.below(2) == 0 ? step : -step)]];
      }
      donors.add(from);
    }
    return new Nudge(rows, donors);
  }

  /** The places in {@code rows} that have a value, in its order; none if the values are few. */
  private static int[] order(Column column, int[] rows) {
    int[] present = Rows.where(rows.length, i -> !column.isMissing(rows[i]));
    Sorted sorted = Sorted.withPositions(Rows.map(present, i -> column.number(rows[i]) + 0.0));
    return varies(sorted.values())
        ? Arrays.stream(sorted.tags()).mapToInt(tag -> present[(int) tag]).toArray()
        : new int[0];
  }

  /**
   * A warning if the named model follows these rows too closely.
   *
   * @param covariates those of the rows that {@link #nudge} chose, as they were
   * @param nudged the predictions for the same rows, nudged
   */
  public static List<String> warnings(
      Collection<Column> covariates,
      double[] y,
      double[] predicted,
      double[] nudged,
      String model) {
    int[] rows = Rows.where(y.length, i -> Double.isFinite(y[i] + predicted[i] + nudged[i]));
    if (rows.length < LEAST_ROWS) {
      return List.of();
    }
    double[] errors = ranks(Rows.map(rows, i -> y[i] - predicted[i] + 0.0));
    double[] bends = ranks(Rows.map(rows, i -> predicted[i] - nudged[i] + 0.0));
    double least = Math.max(LEAST_CORRELATION, CLEARLY / Math.sqrt(rows.length));
    boolean follows =
        correlation(errors, bends) > least
            && covariates.stream().noneMatch(column -> drifts(errors, order(column, rows)));
    return follows || repeats(y, predicted, rows)
        ? List.of(
            "The "
                + model
                + " seems to have seen rows that were given as held out, since it follows their"
                + " values too closely. If it has, the guarantee does not hold."
                + TrainingRows.REMEDY)
        : List.of();
  }

  /**
   * Whether neighbours in this order have similar errors. The model is then too smooth, and falls
   * short of every peak, which looks like bending towards the rows there.
   */
  private static boolean drifts(double[] errors, int[] order) {
    if (order.length == 0) {
      return false;
    }
    double[] sorted = Rows.take(errors, order);
    int last = sorted.length - 1;
    return correlation(Arrays.copyOf(sorted, last), Arrays.copyOfRange(sorted, 1, last + 1))
        > 3 / Math.sqrt(last);
  }

  /** Whether many outcomes that no other row has are predicted exactly. */
  private static boolean repeats(double[] y, double[] predicted, int[] rows) {
    double[] sorted = Rows.take(y, rows);
    Arrays.sort(sorted);
    // Boosters work in single precision.
    double rounding = 1e-6 * (sorted[3 * sorted.length / 4] - sorted[sorted.length / 4]);
    long exact =
        Arrays.stream(rows)
            .filter(i -> Math.abs(y[i] - predicted[i]) <= rounding)
            .mapToDouble(i -> y[i])
            .distinct()
            .count();
    return exact >= LEAST_DISTINCT && exact > LEAST_SHARE_EXACT * rows.length;
  }

  /** Ranks about zero, with ties sharing their mean. */
  private static double[] ranks(double[] values) {
    Sorted sorted = Sorted.withPositions(values);
    double[] ranks = new double[values.length];
    for (int from = 0, to = 0; from < values.length; from = to) {
      while (to < values.length && sorted.values()[to] == sorted.values()[from]) {
        to++;
      }
      for (int i = from; i < to; i++) {
        ranks[(int) sorted.tags()[i]] = (from + to - values.length) / 2.0;
      }
    }
    return ranks;
  }

  /** NaN if either is constant. */
  private static double correlation(double[] one, double[] other) {
    return Sums.over(one.length, i -> one[i] * other[i])
        / Math.sqrt(
            Sums.over(one.length, i -> one[i] * one[i])
                * Sums.over(one.length, i -> other[i] * other[i]));
  }
}
