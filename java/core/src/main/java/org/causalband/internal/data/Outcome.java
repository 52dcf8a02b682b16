package org.causalband.internal.data;

import org.causalband.Aggregate;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.OutcomeType;
import org.causalband.Side;
import org.causalband.internal.Text;

/**
 * The values that an outcome can take, and all that follows from that. A new type of outcome is a
 * new class here; the rest of the core asks this interface.
 */
public sealed interface Outcome {
  /** The type that the options call for. A whole cluster's outcome is never binary. */
  static Outcome of(CalibrationOptions options) {
    boolean binary =
        options.outcomeType().orElse(null) == OutcomeType.BINARY && options.level() == Level.UNIT;
    Bounded range = Bounded.ofRows(options);
    if (binary && !(range.allows(0) && range.allows(1))) {
      throw new InputException(
          "The outcome is binary, but outcome_range leaves out 0 or 1. Leave the range out.");
    }
    if (options.level() == Level.CLUSTER && options.aggregate() == Aggregate.TOTAL) {
      range = range.ofTotals();
    }
    return binary ? new Binary() : range.isRestricted() ? range : new Continuous();
  }

  /** Whether some numbers are impossible, so that intervals have to be cut down. */
  boolean isRestricted();

  boolean allows(double value);

  /** What {@link #allows} demands, and the remedy, to end a message with. */
  String rule();

  /** An interval's lower end, raised to the next possible value. */
  double raise(double lower);

  /** An interval's upper end, lowered to the next possible value. */
  double lower(double upper);

  /** The same for the ends of an effect, which is the difference of two outcomes. */
  double raiseEffect(double lower);

  double lowerEffect(double upper);

  /**
   * The possible outcome that conforms best among those that a one-sided null hypothesis holds:
   * {@code edge} and all beyond it on that side. It is infinite if the hypothesis holds all of
   * them.
   */
  double nearestBeyond(double edge, Side side);

  /** Whether cutting alone can decide if an interval holds this value, whatever its score is. */
  default boolean isCutAt(double value) {
    return false;
  }

  /** Any number. */
  record Continuous() implements Outcome {
    @Override
    public boolean isRestricted() {
      return false;
    }

    @Override
    public boolean allows(double value) {
      return Double.isFinite(value);
    }

    @Override
    public String rule() {
      return "it must be a finite number. Correct the value or remove the row.";
    }

    @Override
    public double raise(double lower) {
      return lower;
    }

    @Override
    public double lower(double upper) {
      return upper;
    }

    @Override
    public double raiseEffect(double lower) {
      return lower;
    }

    @Override
    public double lowerEffect(double upper) {
      return upper;
    }

    @Override
    public double nearestBeyond(double edge, Side side) {
      return edge;
    }
  }

  /**
   * Any number from {@code least} to {@code most}. An interval that lies wholly beyond one end
   * becomes that end, since an empty one is certain to miss.
   */
  record Bounded(double least, double most) implements Outcome {
    /** The range of a single row's outcome. */
    public static Bounded ofRows(CalibrationOptions options) {
      return new Bounded(options.leastOutcome(), options.mostOutcome());
    }

    /** The range of a sum of one or more outcomes. */
    Bounded ofTotals() {
      return new Bounded(
          least >= 0 ? least : Double.NEGATIVE_INFINITY,
          most <= 0 ? most : Double.POSITIVE_INFINITY);
    }

    /** Refuses a finite outcome outside the range. Others are for the caller to judge. */
    public void require(Input input) {
      Column y = input.numbers("y");
      for (int row = 0; isRestricted() && row < y.size(); row++) {
        if (Double.isFinite(y.number(row)) && !allows(y.number(row))) {
          throw input.bad("y", row, rule());
        }
      }
    }

    @Override
    public boolean isRestricted() {
      return Double.isFinite(least) || Double.isFinite(most);
    }

    @Override
    public boolean allows(double value) {
      return value >= least && value <= most;
    }

    @Override
    public String rule() {
      return "outcome_range is "
          + Text.number(least, 15)
          + " to "
          + Text.number(most, 15)
          + ". Correct the value, or widen the range.";
    }

    @Override
    public double raise(double lower) {
      return Math.min(most, Math.max(least, lower));
    }

    @Override
    public double lower(double upper) {
      return raise(upper);
    }

    @Override
    public double raiseEffect(double lower) {
      return Math.min(most - least, Math.max(least - most, lower));
    }

    @Override
    public double lowerEffect(double upper) {
      return raiseEffect(upper);
    }

    @Override
    public double nearestBeyond(double edge, Side side) {
      boolean upper = side == Side.UPPER;
      return (upper ? edge <= least : edge < least)
          ? Double.NEGATIVE_INFINITY
          : (upper ? edge > most : edge >= most) ? Double.POSITIVE_INFINITY : edge;
    }

    @Override
    public boolean isCutAt(double value) {
      return value <= least || value >= most;
    }
  }

  /** 0 or 1. */
  record Binary() implements Outcome {
    @Override
    public boolean isRestricted() {
      return true;
    }

    @Override
    public boolean allows(double value) {
      return value == 0 || value == 1;
    }

    @Override
    public String rule() {
      return "a binary outcome must be 0 or 1. Recode it, or set outcome_type to 'continuous'.";
    }

    @Override
    public double raise(double lower) {
      return Math.max(0, Math.ceil(lower));
    }

    @Override
    public double lower(double upper) {
      return Math.min(1, Math.floor(upper));
    }

    @Override
    public double raiseEffect(double lower) {
      return Math.max(-1, Math.ceil(lower)) + 0.0;
    }

    @Override
    public double lowerEffect(double upper) {
      return lower(upper);
    }

    @Override
    public double nearestBeyond(double edge, Side side) {
      return side == Side.UPPER
          ? (edge <= 0 ? Double.NEGATIVE_INFINITY : Math.ceil(edge))
          : (edge >= 1 ? Double.POSITIVE_INFINITY : Math.floor(edge));
    }
  }
}
