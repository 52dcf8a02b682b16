package org.causalband;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.kernel.Logistic;

/** Learners for the tests. */
final class Learners {
  /** Least squares; quantiles lie on a ramp around the mean, and probabilities are kept inside. */
  static final Learner LINEAR =
      (x, y, goal) -> {
        double[][] design =
            Arrays.stream(x)
                .map(row -> new ArrayRealVector(row).append(1).toArray())
                .toArray(double[][]::new);
        RealVector slopes =
            new SingularValueDecomposition(new Array2DRowRealMatrix(design))
                .getSolver()
                .solve(new ArrayRealVector(y));
        return rows ->
            Arrays.stream(rows)
                .map(row -> outputs(new ArrayRealVector(row).append(1).dotProduct(slopes), goal))
                .toArray(double[][]::new);
      };

  static final Learner MEAN =
      (x, y, goal) -> {
        double mean = Arrays.stream(y).average().orElseThrow();
        return rows -> Arrays.stream(rows).map(row -> outputs(mean, goal)).toArray(double[][]::new);
      };

  /** Logistic regression, all but unpenalized. */
  static final Learner LOGISTIC =
      (x, y, goal) -> {
        UnaryOperator<double[][]> columns =
            rows ->
                IntStream.range(0, x[0].length)
                    .mapToObj(j -> Fixtures.each(rows.length, i -> rows[i][j]))
                    .toArray(double[][]::new);
        double[] fitted =
            new Logistic(
                    columns.apply(x), y, Rows.filled(y.length, 1), 0.01, Double.NEGATIVE_INFINITY)
                .fit();
        return rows -> {
          double[][] asked = columns.apply(rows);
          return IntStream.range(0, rows.length)
              .mapToObj(i -> new double[] {Logistic.probability(Logistic.link(fitted, asked, i))})
              .toArray(double[][]::new);
        };
      };

  /** Ignores the data. */
  static final Learner WRONG =
      (x, y, goal) ->
          rows ->
              Arrays.stream(rows)
                  .map(row -> outputs(3 - 5 * row[0], goal))
                  .toArray(double[][]::new);

  /** Twelve least-squares fits, each of which leaves out every third row of a shuffle. */
  static final Learner.Bagged BAGGED =
      (x, y, goal) -> {
        List<int[]> orders =
            IntStream.range(0, 4)
                .mapToObj(k -> new Draws(goal.seed(), "bag " + k).shuffled(Rows.all(x.length)))
                .toList();
        IntFunction<int[]> seen =
            bag -> Rows.where(x.length, row -> orders.get(bag / 3)[row] % 3 != bag % 3);
        List<Learner.Model> bags =
            IntStream.range(0, 12)
                .mapToObj(seen)
                .map(
                    rows ->
                        LINEAR.fit(
                            IntStream.of(rows).mapToObj(row -> x[row]).toArray(double[][]::new),
                            Rows.take(y, rows),
                            goal))
                .toList();
        return new Learner.Forest() {
          @Override
          public double[][] predict(double[][] rows) {
            return Arrays.stream(rows).map(row -> average(bags, row)).toArray(double[][]::new);
          }

          @Override
          public double[][] outOfBag() {
            return IntStream.range(0, x.length)
                .mapToObj(
                    row ->
                        average(
                            IntStream.range(0, 4)
                                .mapToObj(k -> bags.get(3 * k + orders.get(k)[row] % 3))
                                .toList(),
                            x[row]))
                .toArray(double[][]::new);
          }
        };
      };

  private Learners() {}

  private static double[] average(List<Learner.Model> models, double[] row) {
    List<double[]> each =
        models.stream().map(model -> model.predict(new double[][] {row})[0]).toList();
    return Fixtures.each(
        each.get(0).length, output -> Fixtures.mean(each.size(), k -> each.get(k)[output]));
  }

  private static double[] outputs(double mean, Learner.Goal goal) {
    return switch (goal.target()) {
      case MEAN -> new double[] {mean};
      case PROBABILITY -> new double[] {Math.min(0.95, Math.max(0.05, mean))};
      case QUANTILES ->
          goal.quantiles().stream().mapToDouble(level -> mean + 3 * (level - 0.5)).toArray();
    };
  }
}
