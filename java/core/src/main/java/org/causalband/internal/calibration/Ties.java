package org.causalband.internal.calibration;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Side;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;

/**
 * Keeps rounding from breaking a tie. In doubles 0.8 - 0.7 is above 0.1, though 8 - 7 is not above
 * 1, so without an allowance a decision would depend on the outcome's units.
 *
 * @param size the size of a typical outcome and prediction, which sets the size of their rounding
 * @param common whether scores tie so often that intervals' ends have to allow for it
 * @param decimals the power of ten that makes every outcome whole; 0 if none does
 */
public record Ties(double size, boolean common, double decimals) {
  /** Numbers that differ by less than this share of their size are equal. It is about 2e-13. */
  public static final double TOLERANCE = 0x1p-42;

  // An end has to make up only for its own few roundings, so it moves by less than the tolerance.
  private static final double WIDENING = 1.0 / 64;
  private static final int SAMPLED = 512;
  private static final int SIZED = 128;
  private static final double COMMON_SHARE = 0.01;

  static Ties of(CalibrationRows sample, Arm arm, Side side, int[] all) {
    int[] rows = Rows.take(all, Draws.spread(all.length, SAMPLED));
    double[] sizes =
        Arrays.stream(
                Rows.map(
                    Rows.take(rows, Draws.spread(rows.length, SIZED)),
                    row -> Math.abs(sample.y[row]) + Math.abs(sample.hi[row])))
            .filter(size -> size > 0 && Double.isFinite(size))
            .sorted()
            .toArray();
    // A power of two, so that the rows' order hardly ever matters.
    double size =
        sizes.length == 0 ? 0 : Math.scalb(2.0, Math.getExponent(sizes[sizes.length / 2]));
    RowScores scorer = new RowScores(sample, arm, side);
    double[] scores = Rows.map(rows, scorer::score);
    Arrays.sort(scores);
    double scale = sample.scale == null || rows.length == 0 ? 1 : sample.scale[rows[0]];
    int tied = 0;
    for (int k = 1; k < scores.length; k++) {
      tied += scores[k] - scores[k - 1] <= TOLERANCE * size / scale ? 1 : 0;
    }
    // Steps far coarser than the allowance, so that a number seldom looks round by chance.
    double decimals = Math.pow(10, Math.min(9, Math.floor(-Math.log10(1000 * TOLERANCE * size))));
    Ties ties = new Ties(size, tied > 0 && tied >= COMMON_SHARE * rows.length, decimals);
    return IntStream.of(rows).allMatch(row -> ties.isRound(sample.y[row]))
        ? ties
        : new Ties(size, ties.common, 0);
  }

  /** How far apart two results may be and still be equal, if they come from numbers this large. */
  public double allowance(double from) {
    return TOLERANCE * (size + Math.abs(from));
  }

  /** Whether a value is written with few enough decimals to be recovered after rounding. */
  public boolean isRound(double value) {
    return decimals > 0 && round(value) == value;
  }

  private double round(double value) {
    return Math.rint(value * decimals) / decimals + 0.0;
  }

  /**
   * Moves an interval's end outwards, so that it holds the values that tie with it.
   *
   * @param sign 1 for an upper end, and -1 for a lower one
   * @param from the size of the numbers that the end was computed from
   * @param round whether those values are round, so that the end need go no further than to one
   */
  public double outward(double sign, double end, double from, boolean round) {
    if (!Double.isFinite(end)) {
      return end;
    }
    if (!round) {
      return end + sign * WIDENING * allowance(from);
    }
    double gap = sign * (round(end) - end);
    return gap > 0 && gap <= allowance(from) ? round(end) : end;
  }

  /** The same for an end of an outcome's interval. */
  public double outward(double sign, double end) {
    return common ? outward(sign, end, end, decimals > 0) : end;
  }
}
