package org.causalband.internal.population;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.Population;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Labels;

/** The rows of one group, in folds. A draw is a cluster if there are any, else a row. */
final class Cohort {
  /** With fewer draws in an arm, some fold would have nothing to learn from. */
  static final int FEWEST_DRAWS = 3;

  private static final int FOLDS = 5;
  private static final int MOST_FOLDS = 10;

  final int size;
  final double[] y;
  final int[] arms;
  final double[] propensity;
  final double[] mass;
  final int[] drawOf;
  final int[] armOfDraw;
  final Forecast[] forecasts;
  final int[] foldOf;
  final boolean binary;

  /**
   * Takes some rows of a study.
   *
   * @param propensity for every row of the study, as it is to be used
   * @param folds the folds that the predictions were made in; or null
   */
  Cohort(
      CalibrationRows study,
      int[] rows,
      double[] propensity,
      Forecast[] forecasts,
      Labels folds,
      boolean binary) {
    size = rows.length;
    y = Rows.take(study.y, rows);
    arms = IntStream.of(rows).map(row -> study.arms[row]).toArray();
    this.propensity = Rows.take(propensity, rows);
    // The unit of the weights must not matter, however large or small it is.
    double largest = IntStream.of(rows).mapToDouble(study::mass).max().orElse(1);
    mass = Rows.map(rows, row -> study.mass(row) / largest);
    drawOf =
        study.cluster == null
            ? Rows.all(size)
            : Labels.of(Column.of(Rows.take(study.cluster.codes(), rows))).codes();
    armOfDraw = new int[IntStream.of(drawOf).max().orElse(-1) + 1];
    for (int row = 0; row < size; row++) {
      armOfDraw[drawOf[row]] = arms[row];
    }
    this.forecasts = Arrays.stream(forecasts).map(all -> all.take(rows)).toArray(Forecast[]::new);
    this.binary = binary;
    int[] given =
        folds == null ? null : IntStream.of(rows).map(r -> folds.codes()[r] % MOST_FOLDS).toArray();
    foldOf = given != null && isUsable(given) ? given : dealt();
  }

  /** Whether there are several folds, and each leaves most of each arm to learn from. */
  private boolean isUsable(int[] folds) {
    int[][] counts = new int[2][MOST_FOLDS];
    for (int row = 0; row < size; row++) {
      counts[arms[row]][folds[row]]++;
    }
    return Arrays.stream(counts)
        .allMatch(arm -> IntStream.of(arm).allMatch(n -> 2L * n <= IntStream.of(arm).sum()));
  }

  private int[] dealt() {
    int[] shuffled = new Draws(0, "population folds").shuffled(Rows.all(armOfDraw.length));
    int[] foldOfDraw = new int[armOfDraw.length];
    int next = 0;
    for (int[] ofArm : Rows.partition(shuffled, 2, draw -> armOfDraw[draw])) {
      for (int draw : ofArm) {
        foldOfDraw[draw] = next++ % FOLDS;
      }
    }
    return Rows.take(foldOfDraw, drawOf);
  }

  int folds() {
    return IntStream.of(foldOf).max().orElse(-1) + 1;
  }

  int draws(Arm arm) {
    return (int) IntStream.of(armOfDraw).filter(code -> code == arm.ordinal()).count();
  }

  boolean isLargeEnough() {
    return draws(Arm.CONTROL) >= FEWEST_DRAWS && draws(Arm.TREATED) >= FEWEST_DRAWS;
  }

  boolean isIn(Arm arm, int row) {
    return arms[row] == arm.ordinal();
  }

  /** Whether a population has the people who take this arm's treatment. */
  static boolean holds(Population population, Arm arm) {
    return population == Population.ALL || population == Arms.members(arm);
  }

  /** The weight of a row of this arm in the arm's mean over the population, at a confounding. */
  double weight(Arm arm, int row, Population population, double gamma) {
    return (holds(population, arm) ? 1 : 0)
        + (holds(population, arm.other()) ? gamma * Arms.odds(arm, propensity[row]) : 0);
  }

  /** The number of equally weighted draws that an arm is worth for a population. */
  double effectiveSize(Arm arm, Population population) {
    double[] weights = new double[armOfDraw.length];
    for (int row = 0; row < size; row++) {
      weights[drawOf[row]] += isIn(arm, row) ? mass[row] * weight(arm, row, population, 1) : 0;
    }
    double total = Sums.over(weights.length, draw -> weights[draw]);
    return total > 0 ? 1 / Sums.over(weights.length, d -> Math.pow(weights[d] / total, 2)) : 0;
  }
}
