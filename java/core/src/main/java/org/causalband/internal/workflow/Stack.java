package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.kernel.Logistic;

/**
 * An ensemble's weights.
 *
 * <p>Outcomes are averaged, with the weights of least squared or pinball loss. Propensities are
 * combined as logits, with an intercept and weights that need not add up to 1: a forest with large
 * leaves flattens the propensity, and an average could not undo that.
 *
 * @param weights one for each member, and for logits the intercept last
 * @param margin how far from 0 and 1 a member's probability is kept; NaN for an average
 */
record Stack(double[] weights, double margin) {
  // Worth a few rows. It settles the weights of members that agree, and of a tiny study.
  private static final double PENALTY = 1;
  private static final int MOST_SWEEPS = 20;
  private static final int BISECTIONS = 20;
  private static final int MOST_ROWS = 20_000;

  /** The weights for these held-out predictions of the training rows, by member and output. */
  static Stack of(Training training, List<double[][]> held) {
    int[][] all = training.draws();
    int[][] draws =
        IntStream.of(Draws.spread(all.length, MOST_ROWS))
            .mapToObj(draw -> all[draw])
            .toArray(int[][]::new);
    int[] places = Stream.of(draws).flatMapToInt(IntStream::of).toArray();
    // Each cluster counts equally, as it does in the guarantee.
    double[] mass =
        Stream.of(draws)
            .flatMapToDouble(draw -> IntStream.of(draw).mapToDouble(i -> 1.0 / draw.length))
            .toArray();
    double[] y = Rows.take(training.y(), places);
    if (!training.outcome()) {
      // A forest's 0 or 1 says only that the chance is below what its rows can show.
      double margin = 0.5 / (all.length + 1);
      double[][] logits =
          held.stream()
              .map(member -> Rows.map(places, i -> Logistic.logit(member[0][i], margin)))
              .toArray(double[][]::new);
      return new Stack(new Logistic(logits, y, mass, PENALTY, 0).fit(), margin);
    }
    if (training.pooling() != null) {
      y =
          Stream.of(draws)
              .flatMapToDouble(
                  draw ->
                      Arrays.stream(
                          Rows.filled(
                              draw.length, Sums.pool(Rows.take(training.y(), draw), false))))
              .toArray();
    }
    return new Stack(average(held, places, y, mass, training.goal().quantiles()), Double.NaN);
  }

  /** Moves weight between pairs of members for as long as that lowers the loss. */
  private static double[] average(
      List<double[][]> held, int[] places, double[] y, double[] mass, List<Double> levels) {
    int outputs = Math.max(1, levels.size());
    int[] cells = Rows.all(outputs * places.length);
    double[][] errors =
        held.stream()
            .map(
                member ->
                    Rows.map(
                        cells,
                        cell ->
                            y[cell / outputs]
                                - member[Math.min(cell % outputs, member.length - 1)][
                                    places[cell / outputs]]))
            .toArray(double[][]::new);
    double[] cellMass = Rows.map(cells, cell -> mass[cell / outputs]);
    double[] cellLevels =
        levels.isEmpty() ? null : Rows.map(cells, cell -> levels.get(cell % outputs));
    double[] weights = Rows.filled(held.size(), 1.0 / held.size());
    double[] error =
        Rows.map(
            cells,
            cell -> Sums.over(weights.length, member -> weights[member] * errors[member][cell]));
    double moved = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && moved > 1e-4; sweep++) {
      moved = 0;
      for (int to = 1; to < weights.length; to++) {
        for (int from = 0; from < to; from++) {
          double[] gain = errors[to];
          double[] loss = errors[from];
          double[] step = Rows.map(cells, cell -> gain[cell] - loss[cell]);
          double move =
              best(by -> slope(error, step, by, cellMass, cellLevels), -weights[to], weights[from]);
          weights[to] += move;
          weights[from] -= move;
          Arrays.setAll(error, cell -> error[cell] + move * step[cell]);
          moved += Math.abs(move);
        }
      }
    }
    return weights;
  }

  /** The derivative of the loss, at errors that have been moved {@code by} steps. */
  private static double slope(
      double[] error, double[] step, double by, double[] mass, double[] levels) {
    double slope = 0;
    for (int cell = 0; cell < error.length; cell++) {
      double moved = error[cell] + by * step[cell];
      slope +=
          mass[cell] * step[cell] * (levels == null ? moved : levels[cell] - (moved < 0 ? 1 : 0));
    }
    return slope;
  }

  /** Where a convex loss is least, between limits on either side of 0. */
  private static double best(DoubleUnaryOperator slope, double low, double high) {
    if (slope.applyAsDouble(0) == 0) {
      return 0;
    }
    if (slope.applyAsDouble(low) >= 0) {
      return low;
    }
    if (slope.applyAsDouble(high) <= 0) {
      return high;
    }
    for (int step = 0; step < BISECTIONS; step++) {
      double middle = (low + high) / 2;
      if (slope.applyAsDouble(middle) > 0) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return (low + high) / 2;
  }

  int members() {
    return weights.length - (Double.isNaN(margin) ? 0 : 1);
  }

  /**
   * Fills in and returns {@code combined}. A member without weight is not asked, nor even fitted.
   */
  double[][] combine(IntFunction<double[][]> predict, double[][] combined) {
    boolean logits = !Double.isNaN(margin);
    for (int member = 0; member < members(); member++) {
      double[][] values = weights[member] > 0 ? predict.apply(member) : null;
      for (int output = 0; values != null && output < combined.length; output++) {
        double[] own = values[Math.min(output, values.length - 1)];
        for (int row = 0; row < own.length; row++) {
          combined[output][row] +=
              weights[member] * (logits ? Logistic.logit(own[row], margin) : own[row]);
        }
      }
    }
    if (logits) {
      Arrays.setAll(
          combined[0], row -> Logistic.probability(combined[0][row] + weights[members()]));
    }
    return combined;
  }
}
