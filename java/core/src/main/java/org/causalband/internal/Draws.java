package org.causalband.internal;

import java.util.SplittableRandom;

/**
 * Seeded random numbers. Only the generator's raw 64 bits are used, because the JDK may change how
 * it derives anything else and one seed must give one split for good.
 */
public final class Draws {
  private static final int RUN = 8;

  private final SplittableRandom bits;

  /** A stream of its own for each purpose, so that one use never moves another. */
  public Draws(long seed, String purpose) {
    bits = new SplittableRandom(mix(mix(seed) + purpose.hashCode()));
  }

  public static long mix(long value) {
    return new SplittableRandom(value).nextLong();
  }

  /** A fresh seed that every host can hold in its plain integer type. */
  public static long freshSeed() {
    return new SplittableRandom().nextInt(Integer.MAX_VALUE);
  }

  /** Uniform between 0 and 1, without the ends. */
  public double uniform() {
    return ((bits.nextLong() >>> 12) + 0.5) * 0x1p-52;
  }

  public int below(int bound) {
    return (int) (uniform() * bound);
  }

  public double normal() {
    return StrictMath.sqrt(-2 * StrictMath.log(uniform()))
        * StrictMath.cos(2 * Math.PI * uniform());
  }

  public int[] shuffled(int[] values) {
    int[] shuffled = values.clone();
    for (int i = shuffled.length - 1; i > 0; i--) {
      int other = below(i + 1);
      int held = shuffled[i];
      shuffled[i] = shuffled[other];
      shuffled[other] = held;
    }
    return shuffled;
  }

  /**
   * At most {@code most} of {@code count} positions, in order and evenly spread. They come in short
   * runs, which share a line of the cache, and at no fixed stride, which would fall in step with
   * data that alternate.
   */
  public static int[] spread(int count, int most) {
    if (count <= most) {
      return Rows.all(count);
    }
    Draws draws = new Draws(0, "spread");
    int runs = most / RUN;
    int[] chosen = new int[runs * RUN];
    for (int run = 0; run < runs; run++) {
      int from = (int) ((long) run * count / runs);
      from += draws.below((int) ((run + 1L) * count / runs) - from - RUN + 1);
      for (int i = 0; i < RUN; i++) {
        chosen[run * RUN + i] = from + i;
      }
    }
    return chosen;
  }
}
