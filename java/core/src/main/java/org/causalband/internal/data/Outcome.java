package org.causalband.internal.data;

import org.causalband.CalibrationOptions;
import org.causalband.Level;
import org.causalband.OutcomeType;
import org.causalband.Side;

/**
 * The values that an outcome can take, and all that follows from that. A new type of outcome is a
 * new class here; the rest of the core asks this interface.
 */
public sealed interface Outcome {
  /** The type that the options call for. A whole cluster's outcome is never binary. */
  static Outcome of(CalibrationOptions options) {
    boolean binary =
        options.outcomeType().orElse(null) == OutcomeType.BINARY && options.level() == Level.UNIT;
    return binary ? new Binary() : new Continuous();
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
