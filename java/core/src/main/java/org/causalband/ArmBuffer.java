package org.causalband;

import org.causalband.internal.Faults;
import org.causalband.internal.Rows;

/** A block of units as one arm sees them: a cache-sized work space that is used over and over. */
final class ArmBuffer {
  // Outcomes are seldom recorded with more than nine decimals.
  private static final double DECIMALS = 1e9;

  int size;

  /** Predictions, by fold and unit. */
  final double[][] lo;

  final double[][] hi;
  final double[] scale;
  final double[] mass;
  final double[] odds;
  final double[] lower;
  final double[] upper;
  final double[] work;
  final int[] places;
  final int[] chosen;

  private final double[] spare;
  private final CounterfactualBound bound;
  private final Side side;
  private final boolean scaled;

  ArmBuffer(CounterfactualBound bound, int capacity) {
    this.bound = bound;
    side = bound.side;
    scaled = bound.stratum.predictions().scale() != null;
    lo = new double[bound.stratum.folds.size()][capacity];
    hi = bound.stratum.predictions().isMean() ? lo : new double[lo.length][capacity];
    scale = Rows.filled(capacity, 1);
    mass = Rows.filled(capacity, 1);
    odds = new double[capacity];
    lower = Rows.filled(capacity, Double.NEGATIVE_INFINITY);
    upper = Rows.filled(capacity, Double.POSITIVE_INFINITY);
    work = new double[capacity];
    spare = new double[capacity];
    places = new int[capacity];
    chosen = new int[capacity];
  }

  /** Reads and checks the values that this arm uses; see {@link Column#read}. */
  void load(Input units, CalibrationOptions options, int[] rows, int from, int size) {
    this.size = size;
    CalibrationStratum stratum = bound.stratum;
    Predictions names = stratum.predictions();
    for (int fold = 0; fold < lo.length; fold++) {
      String label = stratum.folds.get(fold);
      if (side.hasLower() || names.isMean()) {
        String name = PredictionFrame.foldColumn(names.lo(), label);
        units.read(name, Check.FINITE, rows, from, size, lo[fold], spare);
      }
      if (side.hasUpper() && !names.isMean()) {
        String name = PredictionFrame.foldColumn(names.hi(), label);
        units.read(name, Check.FINITE, rows, from, size, hi[fold], spare);
      }
    }
    if (scaled) {
      units.read(names.scale(), Check.POSITIVE, rows, from, size, scale, spare);
    }
    if (stratum.sample.shift != null) {
      units.read("shift", Check.WEIGHT, rows, from, size, mass, spare);
    }
    if (bound.population != stratum.arm.members()) {
      units.read("propensity", Check.PROBABILITY, rows, from, size, odds, spare);
      weigh(stratum.arm, options);
    }
  }

  /** Whether every unit has the same weight. */
  boolean isUnweighted() {
    return bound.stratum.sample.shift == null && bound.population == bound.stratum.arm.members();
  }

  private void weigh(Arm arm, CalibrationOptions options) {
    for (int i = 0; options.clipPropensity() > 0 && i < size; i++) {
      odds[i] = options.clip(odds[i]);
    }
    arm.toOdds(odds, size);
    for (int i = 0; bound.stratum.sample.shift != null && i < size; i++) {
      // No shift makes up for having no overlap, so 0 times infinity is infinite here.
      odds[i] = Double.isFinite(odds[i]) ? mass[i] * odds[i] : odds[i];
    }
  }

  /** Sets the ends of a range of units from their thresholds, which are in {@link #work}. */
  void widen(int from, int to) {
    for (int i = from; scaled && i < to; i++) {
      work[i] *= scale[i];
    }
    if (side.hasLower()) {
      extend(-1, lo[0], from, to, lower);
    }
    if (side.hasUpper()) {
      extend(1, hi[0], from, to, upper);
    }
  }

  /** Ends on the side of {@code sign}. */
  private void extend(double sign, double[] predictions, int from, int to, double[] ends) {
    for (int i = from; i < to; i++) {
      ends[i] = predictions[i] + sign * work[i] + 0.0;
    }
    for (int i = from; i < to; i++) {
      spare[i] = Faults.ifNegative(gapToRound(ends[i], noise(predictions[i], work[i])));
    }
    boolean anyNearRound = Faults.any(spare, from, to);
    for (int i = from; anyNearRound && i < to; i++) {
      if (spare[i] > 0) {
        ends[i] = sign * reach(sign * predictions[i], work[i]) + 0.0;
      }
    }
  }

  private static double noise(double prediction, double reach) {
    return 0x1p-51 * (Math.abs(prediction) + Math.abs(reach));
  }

  /** Positive if no round number lies within the noise. */
  private static double gapToRound(double end, double noise) {
    return Math.abs(Math.rint(end * DECIMALS) - end * DECIMALS) - 2 * DECIMALS * noise;
  }

  /**
   * A prediction plus a reach, moved up to a round number that it misses by rounding alone.
   *
   * <p>In doubles {@code hi + (y - hi)} can be just under y. With counts or scales, where many
   * outcomes tie with the threshold, the interval would then leave all of them out.
   */
  static double reach(double prediction, double reach) {
    double end = prediction + reach;
    double noise = noise(prediction, reach);
    if (gapToRound(end, noise) <= 0) {
      double round = Math.rint(end * DECIMALS) / DECIMALS;
      return round > end && round - end <= noise ? round + 0.0 : end;
    }
    return end;
  }

  /** Puts in {@link #work} the score that each unit would have with the given outcome. */
  void scores(double[] outcomes) {
    side.scores(lo[0], hi[0], outcomes, size, work);
    for (int i = 0; scaled && i < size; i++) {
      work[i] /= scale[i];
    }
  }

  /** Unit i's score on one side, if its outcome were {@code outcome}. */
  double score(Side end, int fold, int i, double outcome) {
    return end.score(lo[fold][i] - outcome, outcome - hi[fold][i]) / scale[i];
  }
}
