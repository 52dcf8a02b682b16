package org.causalband.internal.inference;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.causalband.Side;
import org.causalband.Status;
import org.causalband.internal.Check;
import org.causalband.internal.Faults;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.calibration.Ties;
import org.causalband.internal.data.Outcome;
import org.causalband.internal.data.Sides;

/** A block of a batch's units: turns bounds on the arms' outcomes into bounds on the result. */
final class EffectBuffer {
  static final byte OK = (byte) Status.OK.ordinal();
  static final byte UNBOUNDED = (byte) Status.UNBOUNDED.ordinal();
  static final byte EMPTY = (byte) Status.EMPTY.ordinal();

  final Batch batch;
  final ArmBuffer plus;
  final ArmBuffer minus;
  final double[] lower;
  final double[] upper;
  final byte[] status;

  /** Room for each unit's Γ-value, and for whether it is significant. */
  final double[] values;

  final byte[] found;

  /** Anyone's to overwrite. */
  final double[] spare;

  int size;

  /** How many intervals the last {@link #combine} found empty. */
  int empty;

  // Zero when a plain outcome is wanted, so that subtracting it changes nothing.
  private final double[] y;
  private final double[] plusLower;
  private final double[] plusUpper;
  private final double[] minusLower;
  private final double[] minusUpper;
  private final Side side;
  private final Outcome outcome;
  private final boolean restricted;
  private final boolean binary;
  // Those of an arm in which ties are common, if there is one.
  private final Ties ties;
  private final boolean roundArms;
  private int from;

  EffectBuffer(Batch batch, int capacity) {
    this.batch = batch;
    plus = batch.plus() == null ? null : new ArmBuffer(batch.plus(), capacity);
    minus = batch.minus() == null ? null : new ArmBuffer(batch.minus(), capacity);
    side = plus != null ? batch.plus().side : Sides.mirrored(batch.minus().side);
    outcome = Outcome.of(batch.options());
    restricted = outcome.isRestricted();
    binary = outcome instanceof Outcome.Binary;
    List<Ties> ofArms =
        Stream.of(batch.plus(), batch.minus())
            .filter(Objects::nonNull)
            .map(arm -> arm.ties)
            .toList();
    ties = ofArms.stream().filter(Ties::common).findFirst().orElse(ofArms.get(0));
    roundArms = ofArms.stream().allMatch(arm -> arm.decimals() > 0);
    y = new double[capacity];
    plusLower = plus == null ? y : plus.lower;
    plusUpper = plus == null ? y : plus.upper;
    minusLower = minus == null ? y : minus.lower;
    minusUpper = minus == null ? y : minus.upper;
    lower = new double[capacity];
    upper = new double[capacity];
    status = new byte[capacity];
    values = new double[capacity];
    found = new byte[capacity];
    spare = new double[capacity];
  }

  void load(int from, int size) {
    this.from = from;
    this.size = size;
    if (batch.pattern() == ObservationPattern.TREATED
        || batch.pattern() == ObservationPattern.CONTROL) {
      batch.units().read("y", Check.FINITE, batch.rows(), from, size, y, spare);
      for (int i = 0; restricted && i < size; i++) {
        if (!outcome.allows(y[i])) {
          int row = batch.rows() == null ? from + i : batch.rows()[from + i];
          throw batch.units().bad("y", row, outcome.rule());
        }
      }
    }
    if (plus != null) {
      plus.load(batch.units(), batch.options(), batch.rows(), from, size);
    }
    if (minus != null) {
      minus.load(batch.units(), batch.options(), batch.rows(), from, size);
    }
  }

  /** The missing arm of a unit with an observed outcome. */
  ArmBuffer missing() {
    return plus != null ? plus : minus;
  }

  /** Sets unit i's result at one alpha and gamma. */
  private void bound(int i, double alpha, double gamma) {
    if (plus != null) {
      batch.plus().bound(plus, i, alpha * batch.share(batch.plus()), gamma);
    }
    if (minus != null) {
      batch.minus().bound(minus, i, alpha * batch.share(batch.minus()), gamma);
    }
    combine(i, i + 1);
  }

  /** Sets the results of a range of units from their arms' ends; true if any is unbounded. */
  boolean combine(int first, int last) {
    empty = 0;
    for (int i = first; binary && i < last; i++) {
      holdLikelier(plus, i);
      holdLikelier(minus, i);
    }
    if (batch.pattern() == ObservationPattern.OUTCOME) {
      System.arraycopy(plus.lower, first, lower, first, last - first);
      System.arraycopy(plus.upper, first, upper, first, last - first);
    } else {
      subtract(first, last);
    }
    if (!restricted && allOrdinary(first, last)) {
      Arrays.fill(status, first, last, OK);
      return false;
    }
    boolean any = false;
    double openLower = side.hasLower() ? Double.NEGATIVE_INFINITY : Double.NaN;
    double openUpper = side.hasUpper() ? Double.POSITIVE_INFINITY : Double.NaN;
    for (int i = first; i < last; i++) {
      boolean unbounded = lower[i] == openLower || upper[i] == openUpper;
      any |= unbounded;
      if (restricted) {
        cut(i);
      }
      status[i] = status(unbounded, lower[i], upper[i]);
      empty += status[i] == EMPTY ? 1 : 0;
    }
    return any;
  }

  private boolean allOrdinary(int first, int last) {
    for (int i = first; i < last; i++) {
      spare[i] = Faults.ifNegative(upper[i] - lower[i]);
    }
    return !Faults.any(spare, first, last);
  }

  private void subtract(int first, int last) {
    for (int i = first; i < last; i++) {
      lower[i] = atLeast(plusLower[i], minusUpper[i]);
      upper[i] = 0.0 - atLeast(minusLower[i], plusUpper[i]);
    }
    for (int i = first; ties.common() && i < last; i++) {
      allowForTies(i);
    }
  }

  private void allowForTies(int i) {
    boolean round = roundArms && ties.isRound(y[i]);
    lower[i] = ties.outward(-1, lower[i], Math.abs(plusLower[i]) + Math.abs(minusUpper[i]), round);
    upper[i] = ties.outward(1, upper[i], Math.abs(plusUpper[i]) + Math.abs(minusLower[i]), round);
  }

  /**
   * A set with neither value is certain to miss, and one with only the less likely is no better.
   */
  private static void holdLikelier(ArmBuffer arm, int i) {
    if (arm != null) {
      double chance = arm.centre(i);
      arm.lower[i] = Math.min(arm.lower[i], chance <= 0.5 ? 0 : 1);
      arm.upper[i] = Math.max(arm.upper[i], chance >= 0.5 ? 1 : 0);
    }
  }

  private void cut(int i) {
    // An arm without a bound is the observed outcome, or the zero that a plain outcome is taken
    // from.
    lower[i] =
        atLeast(
            plus == null ? y[i] : outcome.raise(plusLower[i]),
            minus == null ? y[i] : outcome.lower(minusUpper[i]));
    upper[i] =
        0.0
            - atLeast(
                minus == null ? y[i] : outcome.raise(minusLower[i]),
                plus == null ? y[i] : outcome.lower(plusUpper[i]));
    if (ties.common() && !binary && batch.pattern() != ObservationPattern.OUTCOME) {
      allowForTies(i);
    }
  }

  static boolean isUnbounded(Side side, double lower, double upper) {
    return (side.hasLower() && lower == Double.NEGATIVE_INFINITY)
        || (side.hasUpper() && upper == Double.POSITIVE_INFINITY);
  }

  static byte status(boolean unbounded, double lower, double upper) {
    return unbounded ? UNBOUNDED : lower > upper ? EMPTY : OK;
  }

  /** The difference, or 0 if only rounding makes it positive: that is no evidence of an effect. */
  private static double atLeast(double value, double less) {
    double difference = value - less;
    return Math.abs(difference) <= 0x1p-50 * Math.abs(value) && difference > 0 ? 0 : difference;
  }

  /** Sets unit i's interval, and says whether it leaves out the margin. */
  boolean finds(int i, double margin, double alpha, double gamma) {
    return finds(i, margin, margin, alpha, gamma);
  }

  /** The same for a range of effects, all of which must be left out. */
  boolean finds(int i, double least, double most, double alpha, double gamma) {
    bound(i, alpha, gamma);
    return leavesOut(i, least, most);
  }

  /** The same for the interval that unit i has now. */
  boolean leavesOut(int i, double least, double most) {
    return (side.hasLower() && lower[i] - most > allowance(plusLower[i], most))
        || (side.hasUpper() && least - upper[i] > allowance(plusUpper[i], least));
  }

  /**
   * How much a new unit's two thresholds may add up to, for its interval to leave out the margins.
   */
  double room(int i, double least, double most) {
    double room = Double.NEGATIVE_INFINITY;
    if (side.hasLower()) {
      double end = plus.prediction(Side.LOWER, i);
      room = end - minus.prediction(Side.UPPER, i) - most - allowance(end, most);
    }
    if (side.hasUpper()) {
      double end = plus.prediction(Side.UPPER, i);
      room = Math.max(room, least - end + minus.prediction(Side.LOWER, i) - allowance(end, least));
    }
    return room;
  }

  private double allowance(double end, double margin) {
    return ties.allowance(Math.abs(margin) + (Double.isFinite(end) ? Math.abs(end) : 0));
  }

  /** Whether an interval of this batch can be empty. */
  boolean mayBeEmpty() {
    return !binary && side == Side.BOTH && !(isMean(batch.plus()) && isMean(batch.minus()));
  }

  private static boolean isMean(CounterfactualBound bound) {
    return bound == null || bound.stratum.predictions().isMean();
  }

  /** Sets unit i's interval, and says whether it is empty: a certain miss, and never a finding. */
  boolean isEmpty(int i, double alpha, double gamma) {
    bound(i, alpha, gamma);
    return status[i] == EMPTY;
  }

  /**
   * What each missing outcome would be if the effect equalled the margin. Reuses {@link #lower}.
   */
  private double[] outcomesAt(double margin) {
    Side end = batch.bound().side;
    for (int i = 0; i < size; i++) {
      double edge = edge(i, margin);
      lower[i] = restricted && end != Side.BOTH ? outcome.nearestBeyond(edge, end) : edge;
    }
    return lower;
  }

  /** Whether only {@link #finds} can test unit i, whose outcome is observed, against the margin. */
  boolean isCutAt(int i, double margin) {
    return outcome.isCutAt(edge(i, margin));
  }

  private double edge(int i, double margin) {
    double edge = plus != null ? y[i] + margin : y[i] - margin;
    if (outcome instanceof Outcome.Bounded range) {
      double end = edge - range.least() < range.most() - edge ? range.least() : range.most();
      return Math.abs(edge - end) <= allowance(y[i], margin) ? end : edge;
    }
    return edge;
  }

  /**
   * Tests units with an observed outcome, and leaves each one's tail odds in {@code
   * missing().work}.
   *
   * @return the missing outcomes that were tested; NaN where the test can never reject
   */
  double[] test(double margin) {
    double[] outcomes = outcomesAt(margin);
    ArmBuffer missing = missing();
    batch.bound().tailOdds(missing, outcomes, margin);
    Side end = batch.bound().side;
    for (int i = 0; binary && i < size; i++) {
      double chance = missing.centre(i);
      boolean beyond =
          (end.hasUpper() && outcomes[i] > (chance >= 0.5 ? 1 : 0))
              || (end.hasLower() && outcomes[i] < (chance <= 0.5 ? 0 : 1));
      if (!beyond) {
        missing.work[i] = batch.bound().totals.odds();
        outcomes[i] = Double.NaN;
      }
    }
    return outcomes;
  }

  /** The smallest alpha at which unit i is bounded; 1 if there is none. */
  double minAlpha(int i, double gamma) {
    return Math.min(
        1,
        Math.max(minAlpha(batch.plus(), plus, i, gamma), minAlpha(batch.minus(), minus, i, gamma)));
  }

  private double minAlpha(CounterfactualBound bound, ArmBuffer arm, int i, double gamma) {
    return bound == null ? 0 : bound.minAlpha(arm, i, gamma) / batch.share(bound);
  }

  /** Unit i's result if each missing outcome were the middle of its predictions. */
  double estimate(int i) {
    return middle(plus, i) - middle(minus, i);
  }

  private double middle(ArmBuffer arm, int i) {
    if (arm == null) {
      return y[i];
    }
    return binary ? arm.centre(i) : outcome.lower(outcome.raise(arm.centre(i)));
  }

  /** Unit i's position in its batch. */
  int index(int i) {
    return from + i;
  }

  /** Unit i's row in the result. */
  int place(int i) {
    return batch.place(from + i);
  }

  /** Copies a value for each unit into a result's column, whose rows start at {@code offset}. */
  void store(double[] values, DoubleBuffer column, int offset) {
    if (batch.isInPlace()) {
      column.put(offset + from, values, 0, size);
    } else {
      for (int i = 0; i < size; i++) {
        column.put(offset + place(i), values[i]);
      }
    }
  }

  /** The same for codes. */
  void store(byte[] codes, ByteBuffer column, int offset) {
    if (batch.isInPlace()) {
      column.put(offset + from, codes, 0, size);
    } else {
      for (int i = 0; i < size; i++) {
        column.put(offset + place(i), codes[i]);
      }
    }
  }
}
