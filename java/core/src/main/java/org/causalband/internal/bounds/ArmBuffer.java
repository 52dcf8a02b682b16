package org.causalband.internal.bounds;

import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Side;
import org.causalband.internal.Check;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.CalibrationStratum;
import org.causalband.internal.calibration.SignedResiduals;
import org.causalband.internal.calibration.Ties;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Predictions;
import org.causalband.internal.data.Sides;
import org.causalband.internal.kernel.ThresholdRule;

/** A block of units as one arm sees them: a cache-sized work space that is used over and over. */
public final class ArmBuffer {

  int size;

  /** Predictions, by fold and unit. */
  final double[][] lo;

  final double[][] hi;
  final double[] scale;
  final double[] mass;
  public final double[] odds;
  public final double[] lower;
  public final double[] upper;
  public final double[] work;
  final int[] places;
  final int[] chosen;

  private final double[] spare;
  private final CounterfactualBound bound;
  private final Side side;
  private final boolean scaled;

  public ArmBuffer(CounterfactualBound bound, int capacity) {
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

  /** Reads and checks the values that this arm uses; see {@link Input#read}. */
  public void load(Input units, CalibrationOptions options, int[] rows, int from, int size) {
    this.size = size;
    CalibrationStratum stratum = bound.stratum;
    Predictions names = stratum.predictions();
    for (int fold = 0; fold < lo.length; fold++) {
      String label = stratum.folds.get(fold);
      if (side.hasLower() || names.isMean()) {
        String name = Predictions.foldColumn(names.lo(), label);
        units.read(name, Check.FINITE, rows, from, size, lo[fold], spare);
      }
      if (side.hasUpper() && !names.isMean()) {
        String name = Predictions.foldColumn(names.hi(), label);
        units.read(name, Check.FINITE, rows, from, size, hi[fold], spare);
      }
    }
    if (scaled) {
      units.read(names.scale(), Check.POSITIVE, rows, from, size, scale, spare);
    }
    if (stratum.sample.shift != null) {
      units.read("shift", Check.WEIGHT, rows, from, size, mass, spare);
    }
    if (bound.population != Arms.members(stratum.arm)) {
      units.read("propensity", Check.PROBABILITY, rows, from, size, odds, spare);
      weigh(stratum.arm, options);
    }
  }

  /** Whether every unit has the same weight. */
  boolean isUnweighted() {
    return bound.stratum.sample.shift == null
        && bound.population == Arms.members(bound.stratum.arm);
  }

  private void weigh(Arm arm, CalibrationOptions options) {
    for (int i = 0; options.clipPropensity() > 0 && i < size; i++) {
      odds[i] = Arms.clip(options, odds[i]);
    }
    Arms.toOdds(arm, odds, size);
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
      IntervalEnds.extend(-1, lo[0], work, spare, from, to, lower);
    }
    if (side.hasUpper()) {
      IntervalEnds.extend(1, hi[0], work, spare, from, to, upper);
    }
    for (int i = from; bound.ties.common() && i < to; i++) {
      lower[i] = bound.ties.outward(-1, lower[i]);
      upper[i] = bound.ties.outward(1, upper[i]);
    }
  }

  /** Puts in {@link #work} the least that each unit's score could be with the given outcome. */
  void scores(double[] outcomes, double margin) {
    Sides.scores(side, lo[0], hi[0], outcomes, size, work);
    double shared = bound.ties.allowance(margin);
    for (int i = 0; i < size; i++) {
      work[i] -= shared + Ties.TOLERANCE * Math.abs(outcomes[i]);
    }
    for (int i = 0; scaled && i < size; i++) {
      work[i] /= scale[i];
    }
  }

  /** How far rounding can have moved unit i's score with this outcome. */
  public double allowance(int i, double outcome, double margin) {
    return (bound.ties.allowance(margin) + Ties.TOLERANCE * Math.abs(outcome)) / scale[i];
  }

  /** Unit i's prediction on one side, in a split. */
  public double prediction(Side end, int i) {
    return (end == Side.LOWER ? lo : hi)[0][i];
  }

  /** The middle of unit i's predictions, over the folds. */
  public double centre(int i) {
    double[][] low = side.hasLower() ? lo : hi;
    double[][] high = side.hasUpper() ? hi : lo;
    return lo.length == 1
        ? (low[0][i] + high[0][i]) / 2
        : Sums.over(lo.length, fold -> low[fold][i] + high[fold][i]) / (2 * lo.length);
  }

  /** Unit i's spread, as these residuals measure it. It needs both sides' predictions. */
  public double relativeSpread(int i, SignedResiduals residuals) {
    double width = 0;
    for (int fold = 0; fold < lo.length; fold++) {
      width += hi[fold][i] - lo[fold][i];
    }
    return residuals.relativeSpread(width / lo.length, scale[i]);
  }

  public double weight(int i, ThresholdRule.Weight weight) {
    return weight.of(mass[i], odds[i]);
  }

  /** Unit i's score on one side, if its outcome were {@code outcome}. */
  public double score(Side end, int fold, int i, double outcome) {
    return Sides.score(end, lo[fold][i] - outcome, outcome - hi[fold][i]) / scale[i];
  }
}
