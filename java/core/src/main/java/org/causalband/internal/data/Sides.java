package org.causalband.internal.data;

import org.causalband.Direction;
import org.causalband.Side;

/** The arithmetic that goes with a {@link Side}. */
public final class Sides {
  private Sides() {}

  /** The side of the interval that a test in this direction inverts. */
  public static Side testing(Direction direction) {
    return switch (direction) {
      case POSITIVE -> Side.LOWER;
      case NEGATIVE -> Side.UPPER;
      case EITHER -> Side.BOTH;
    };
  }

  public static Side mirrored(Side side) {
    return side == Side.BOTH ? Side.BOTH : side == Side.LOWER ? Side.UPPER : Side.LOWER;
  }

  /** How far outside its predictions an outcome lies. Adding zero turns -0 into 0. */
  public static double score(Side side, double below, double above) {
    return (side == Side.BOTH ? Math.max(below, above) : side == Side.LOWER ? below : above) + 0.0;
  }

  /** The same for a block of outcomes, in loops that vectorise. */
  public static void scores(
      Side side, double[] lo, double[] hi, double[] y, int size, double[] scores) {
    if (side == Side.BOTH) {
      for (int i = 0; i < size; i++) {
        scores[i] = Math.max(lo[i] - y[i], y[i] - hi[i]);
      }
    } else {
      double[] from = side == Side.LOWER ? lo : y;
      double[] less = side == Side.LOWER ? y : hi;
      for (int i = 0; i < size; i++) {
        scores[i] = from[i] - less[i];
      }
    }
  }
}
