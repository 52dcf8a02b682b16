package org.causalband;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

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

  /** Ignores the data. */
  static final Learner WRONG =
      (x, y, goal) ->
          rows ->
              Arrays.stream(rows)
                  .map(row -> outputs(3 - 5 * row[0], goal))
                  .toArray(double[][]::new);

  private Learners() {}

  private static double[] outputs(double mean, Learner.Goal goal) {
    return switch (goal.target()) {
      case MEAN -> new double[] {mean};
      case PROBABILITY -> new double[] {Math.min(0.95, Math.max(0.05, mean))};
      case QUANTILES ->
          goal.quantiles().stream().mapToDouble(level -> mean + 3 * (level - 0.5)).toArray();
    };
  }
}
