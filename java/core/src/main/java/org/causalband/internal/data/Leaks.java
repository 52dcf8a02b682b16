package org.causalband.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.internal.Draws;
import org.causalband.internal.Text;

/** Signs that a model has seen what it is asked to predict. Both checks need the covariates. */
public final class Leaks {
  // Where more of the study's rows have a twin, a match with a new unit says nothing.
  private static final double MOST_TWINS = 0.9;
  private static final double BY_CHANCE = 0.02;
  // A covariate with fewer values can order the outcomes just by having a large effect.
  private static final int LEAST_RANKS = 20;
  private static final int ROWS_SCREENED = 40;

  private Leaks() {}

  /** A warning for each covariate that repeats the outcome or the treatment. */
  public static List<String> copies(Map<String, Column> covariates, Column y, Column treated) {
    List<String> warnings = new ArrayList<>();
    covariates.forEach(
        (name, column) -> {
          if (isSame(column, y)
              || ranksAlike(column, y)
              || splitsAlike(column, y)
              || splitsAlike(column, treated)) {
            warnings.add(
                "Covariate "
                    + Text.quote(name)
                    + " is a copy of the outcome or of the treatment, so the results are wrong."
                    + " Remove it from the covariates.");
          }
        });
    return warnings;
  }

  private static boolean isSame(Column column, Column y) {
    return column.size() == y.size()
        && y.size() > 0
        && column.type() != Column.Type.TEXT
        && y.type() != Column.Type.TEXT
        && IntStream.range(0, y.size()).allMatch(row -> column.number(row) == y.number(row));
  }

  /** Whether the column rises or falls with the outcome, as after a logarithm or new units. */
  private static boolean ranksAlike(Column column, Column y) {
    return column.size() == y.size()
        && column.type() != Column.Type.TEXT
        && y.type() != Column.Type.TEXT
        && steps(column, y, Math.min(ROWS_SCREENED, y.size())) >= 0
        && steps(column, y, y.size()) >= LEAST_RANKS;
  }

  /** How often the column changes as the first rows' outcomes rise; -1 unless it goes one way. */
  private static int steps(Column column, Column y, int rows) {
    int[] order =
        IntStream.range(0, rows)
            .filter(row -> !column.isMissing(row) && !y.isMissing(row))
            .boxed()
            .sorted(Comparator.comparingDouble(y::number))
            .mapToInt(row -> row)
            .toArray();
    int rises = 0;
    int falls = 0;
    for (int i = 1; i < order.length; i++) {
      double change = column.number(order[i]) - column.number(order[i - 1]);
      if (change != 0 && y.number(order[i]) == y.number(order[i - 1])) {
        return -1;
      }
      rises += change > 0 ? 1 : 0;
      falls += change < 0 ? 1 : 0;
    }
    return rises > 0 && falls > 0 ? -1 : rises + falls;
  }

  /** Whether each column has two values, and they change together. */
  private static boolean splitsAlike(Column one, Column other) {
    int second = -1;
    for (int row = 1; one.size() == other.size() && row < one.size(); row++) {
      second = second < 0 && one.number(row) != one.number(0) ? row : second;
      int like = one.number(row) == one.number(0) ? 0 : second;
      if (one.number(row) != one.number(like) || other.number(row) != other.number(like)) {
        return false;
      }
    }
    return second > 0 && other.number(second) != other.number(0);
  }

  /**
   * A warning if new units are the study's own rows.
   *
   * @param study a number for each row, which is the same for rows with the same covariates; it is
   *     sorted here
   * @param units the same for the units
   */
  public static List<String> ownRows(double[] study, double[] units) {
    Arrays.parallelSort(study);
    int last = study.length - 1;
    // The share of rows that have a twin estimates the chance that a new unit has one.
    double twins =
        IntStream.rangeClosed(0, last)
                .filter(
                    i ->
                        (i > 0 && study[i] == study[i - 1])
                            || (i < last && study[i] == study[i + 1]))
                .count()
            / (double) study.length;
    long seen =
        Arrays.stream(units)
            .filter(key -> !Double.isNaN(key) && Arrays.binarySearch(study, key) >= 0)
            .count();
    double share = (double) seen / units.length;
    // Chernoff's bound on the chance of so many matches.
    double logChance =
        seen * Math.log(twins / share)
            + (share < 1 ? (units.length - seen) * Math.log((1 - twins) / (1 - share)) : 0);
    return twins <= MOST_TWINS && share > (1 + twins) / 2 && logChance <= Math.log(BY_CHANCE)
        ? List.of(
            Text.count(seen)
                + " of these units are the study's own rows, which the models have seen, so the"
                + " guarantee does not hold. Call without units to have them cross-fitted.")
        : List.of();
  }

  /** The number that {@link #ownRows} takes for a row of covariates. */
  public static double key(double[] row) {
    long hash = 0;
    for (double value : row) {
      hash = Draws.mix(hash + Double.doubleToLongBits(value + 0.0));
    }
    return (double) (hash >>> 11);
  }
}
