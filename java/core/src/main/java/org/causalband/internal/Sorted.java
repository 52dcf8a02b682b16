package org.causalband.internal;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A stable, parallel sort of doubles, each with a tag.
 *
 * <p>One pass deals the input into buckets that fit in cache. Within a bucket the values are close
 * to uniform, so one counting pass nearly sorts it.
 *
 * @param values the values, ascending
 * @param tags for each value, the tag that it came with: a weight, or a row number
 */
public record Sorted(double[] values, double[] tags) {
  private static final int BUCKET = 8192;
  private static final int FEW = 24;

  /** Sorts arrays that it takes over. The values hold no NaN and no negative zero. */
  public static Sorted of(double[] values, double[] tags) {
    int n = values.length;
    if (n <= 4 * BUCKET) {
      Sorted small = new Sorted(values, tags);
      small.sortRange(0, n, new Scratch());
      return small;
    }
    double[][] room = Parallel.allocate(2, n);
    Sorted sorted = new Sorted(room[0], room[1]);
    int[] starts = sorted.deal(values, tags, new Buckets(values));
    Parallel.ranges(
        starts.length - 1,
        8,
        (first, last) -> {
          Scratch scratch = new Scratch();
          for (int bucket = first; bucket < last; bucket++) {
            sorted.sortRange(starts[bucket], starts[bucket + 1], scratch);
          }
        });
    return sorted;
  }

  /** Sorts values that it takes over, tagging each with its position. */
  public static Sorted withPositions(double[] values) {
    double[] positions = new double[values.length];
    Arrays.setAll(positions, i -> i);
    return of(values, positions);
  }

  /** A rising map from values to buckets of about equal size, by a table built on a sample. */
  private static final class Buckets {
    private static final int SLOT_BITS = 17;
    private static final int MOST = 1024;
    private static final int SAMPLES_EACH = 8;

    private final int count;
    private final long least;
    private final long most;
    private final int shift;
    private final short[] ofSlot;

    Buckets(double[] values) {
      count = Math.min(MOST, values.length / BUCKET);
      // The sample decides the speed, never the result.
      SplittableRandom random = new SplittableRandom(values.length);
      long[] sample = new long[count * SAMPLES_EACH];
      Arrays.setAll(sample, i -> key(values[random.nextInt(values.length)]));
      Arrays.sort(sample);
      least = sample[SAMPLES_EACH / 2];
      most = sample[sample.length - SAMPLES_EACH / 2];
      shift = shift(least, most, SLOT_BITS);
      ofSlot = new short[slot(most) + 1];
      for (int bucket = 1; bucket < count; bucket++) {
        int to = bucket + 1 < count ? slot(sample[(bucket + 1) * SAMPLES_EACH]) : ofSlot.length;
        Arrays.fill(ofSlot, slot(sample[bucket * SAMPLES_EACH]), to, (short) bucket);
      }
    }

    private int slot(long key) {
      return (int) ((Math.min(most, Math.max(least, key)) - least) >>> shift);
    }

    int of(double value) {
      return ofSlot[slot(key(value))];
    }
  }

  /** Moves the input into its buckets, and returns where each bucket starts. */
  private int[] deal(double[] input, double[] inputTags, Buckets buckets) {
    int n = input.length;
    int piece = Math.max(4 * Parallel.PIECE, n / 64);
    int[][] places = new int[Parallel.pieces(n, piece)][buckets.count];
    Parallel.blocks(
        n,
        piece,
        (from, to) -> {
          int[] counts = places[from / piece];
          for (int i = from; i < to; i++) {
            counts[buckets.of(input[i])]++;
          }
        });
    int[] starts = new int[buckets.count + 1];
    for (int bucket = 0, place = 0; bucket < buckets.count; bucket++) {
      for (int[] ofPiece : places) {
        int count = ofPiece[bucket];
        ofPiece[bucket] = place;
        place += count;
      }
      starts[bucket + 1] = place;
    }
    Parallel.blocks(
        n,
        piece,
        (from, to) -> {
          int[] place = places[from / piece];
          for (int i = from; i < to; i++) {
            int at = place[buckets.of(input[i])]++;
            values[at] = input[i];
            tags[at] = inputTags[i];
          }
        });
    return starts;
  }

  private void sortRange(int from, int to, Scratch scratch) {
    if (to - from <= FEW || spread(from, to, scratch)) {
      insertionSort(from, to);
    }
  }

  /**
   * Counting-sorts a range on the leading bits in which its values differ, then each crowded slot
   * in turn. Returns false if all the values are equal.
   */
  private boolean spread(int from, int to, Scratch scratch) {
    int size = to - from;
    scratch.hold(this, from, size);
    long[] keys = scratch.keys;
    if (scratch.least == scratch.most) {
      return false;
    }
    long least = scratch.least;
    int shift = shift(least, scratch.most, Math.min(16, 33 - Integer.numberOfLeadingZeros(size)));
    int[] ends = new int[(int) ((scratch.most - least) >>> shift) + 1];
    for (int i = 0; i < size; i++) {
      ends[(int) ((keys[i] - least) >>> shift)]++;
    }
    boolean crowded = startsFromCounts(ends, from);
    for (int i = 0; i < size; i++) {
      int at = ends[(int) ((keys[i] - least) >>> shift)]++;
      values[at] = value(keys[i]);
      tags[at] = scratch.tags[i];
    }
    for (int slot = 0, start = from; crowded && slot < ends.length; start = ends[slot++]) {
      if (ends[slot] - start > FEW) {
        spread(start, ends[slot], scratch);
      }
    }
    return true;
  }

  /** Returns whether any count is above {@link #FEW}. */
  private static boolean startsFromCounts(int[] counts, int start) {
    int room = 0;
    for (int slot = 0; slot < counts.length; slot++) {
      int count = counts[slot];
      room |= FEW - count;
      counts[slot] = start;
      start += count;
    }
    return room < 0;
  }

  private void insertionSort(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      double value = values[i];
      if (value < values[i - 1]) {
        double tag = tags[i];
        int at = i;
        for (; at > from && value < values[at - 1]; at--) {
          values[at] = values[at - 1];
          tags[at] = tags[at - 1];
        }
        values[at] = value;
        tags[at] = tag;
      }
    }
  }

  /** The shift that leaves at most this many bits of a range of keys. */
  private static int shift(long least, long most, int bits) {
    return Math.max(0, 64 - Long.numberOfLeadingZeros(most - least) - bits);
  }

  /** A long that orders as the double does. */
  private static long key(double value) {
    return flip(Double.doubleToRawLongBits(value));
  }

  private static double value(long key) {
    return Double.longBitsToDouble(flip(key));
  }

  private static long flip(long bits) {
    return bits ^ ((bits >> 63) >>> 1);
  }

  /** A copy of the range that is being spread. */
  private static final class Scratch {
    private long[] keys = {};
    private double[] tags = {};
    private long least;
    private long most;

    void hold(Sorted sorted, int from, int size) {
      if (size > keys.length) {
        keys = new long[size + size / 2];
        tags = new double[keys.length];
      }
      System.arraycopy(sorted.tags, from, tags, 0, size);
      long low = Long.MAX_VALUE;
      long high = Long.MIN_VALUE;
      for (int i = 0; i < size; i++) {
        keys[i] = key(sorted.values[from + i]);
        low = Math.min(low, keys[i]);
        high = Math.max(high, keys[i]);
      }
      least = low;
      most = high;
    }
  }
}
