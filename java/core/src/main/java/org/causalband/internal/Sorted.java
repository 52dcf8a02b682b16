package org.causalband.internal;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A stable, parallel sort of doubles that remembers where each came from.
 *
 * <p>Sampled splitters cut the input into buckets that fit in cache, whatever its distribution.
 * Within a bucket the values are close to uniform, so one counting pass nearly sorts it.
 *
 * @param values the values, ascending
 * @param order for each value, the tag that it came with
 */
public record Sorted(double[] values, int[] order) {
  private static final int BUCKET = 8192;
  private static final int MOST_BUCKETS = 2048;
  private static final int SAMPLES_PER_BUCKET = 16;
  private static final int BLOCK = 512;
  private static final int FEW = 24;
  private static final long INFINITY_BITS = 0x7ffL << 52;

  /**
   * Sorts {@code keys}, which it may overwrite. They hold no NaN and no negative zero.
   *
   * @param tags what to carry along with each key
   */
  public static Sorted of(double[] keys, int[] tags) {
    int n = keys.length;
    if (n <= 2 * BUCKET) {
      Sorted small = new Sorted(keys, tags.clone());
      small.sortRange(0, n, new Scratch(n));
      return small;
    }
    Sorted sorted = new Sorted(new double[n], new int[n]);
    int[] starts = sorted.distribute(keys, tags, splitters(keys));
    Parallel.ranges(
        starts.length - 1,
        8,
        (first, last) -> {
          Scratch scratch = new Scratch(0);
          for (int bucket = first; bucket < last; bucket++) {
            sorted.sortRange(starts[bucket], starts[bucket + 1], scratch);
          }
        });
    return sorted;
  }

  /**
   * For each of the first {@code size} queries, counts the values strictly below it.
   *
   * <p>All the searches advance together and without branches, so their cache misses overlap.
   * Negative zero must not occur among the values.
   */
  public static void countBelow(double[] values, double[] queries, int size, int[] counts) {
    Arrays.fill(counts, 0, size, 0);
    for (int width = values.length; width > 0; width /= 2) {
      int probe = (width + 1) / 2;
      for (int i = 0; i < size; i++) {
        counts[i] += probe & below(values[counts[i] + probe - 1], queries[i]);
      }
    }
  }

  /**
   * All ones if {@code value < query}, else zero. The JIT would turn a comparison into a branch.
   */
  public static int below(double value, double query) {
    long difference = Double.doubleToRawLongBits(value - query);
    // Equal infinities give NaN, whose sign means nothing and whose bits lie above infinity's.
    long isNumber = (difference & Long.MAX_VALUE) - INFINITY_BITS - 1;
    return (int) ((difference & isNumber) >> 63);
  }

  private static double[] splitters(double[] keys) {
    int buckets = Math.min(MOST_BUCKETS, Integer.highestOneBit(keys.length / BUCKET) * 2);
    double[] sample = new double[buckets * SAMPLES_PER_BUCKET];
    // The sample decides the speed, never the result.
    SplittableRandom random = new SplittableRandom(keys.length);
    Arrays.setAll(sample, i -> keys[random.nextInt(keys.length)]);
    Arrays.sort(sample);
    double[] splitters = new double[buckets - 1];
    Arrays.setAll(splitters, i -> sample[(i + 1) * SAMPLES_PER_BUCKET]);
    return splitters;
  }

  /** Moves the keys into their buckets, and returns where each bucket starts. */
  private int[] distribute(double[] keys, int[] tags, double[] splitters) {
    int n = keys.length;
    int buckets = splitters.length + 1;
    int piece = Math.max(Parallel.PIECE, n / 64);
    int[][] places = new int[Parallel.pieces(n, piece)][buckets];
    short[] bucketOf = new short[n];
    Parallel.ranges(
        n,
        piece,
        (from, to) -> classify(keys, from, to, splitters, bucketOf, places[from / piece]));
    int[] starts = new int[buckets + 1];
    for (int bucket = 0, place = 0; bucket < buckets; bucket++) {
      for (int[] ofPiece : places) {
        int count = ofPiece[bucket];
        ofPiece[bucket] = place;
        place += count;
      }
      starts[bucket + 1] = place;
    }
    Parallel.ranges(
        n,
        piece,
        (from, to) -> {
          int[] place = places[from / piece];
          for (int i = from; i < to; i++) {
            int at = place[bucketOf[i]]++;
            values[at] = keys[i];
            order[at] = tags[i];
          }
        });
    return starts;
  }

  private static void classify(
      double[] keys, int from, int to, double[] splitters, short[] bucketOf, int[] counts) {
    double[] block = new double[BLOCK];
    int[] buckets = new int[BLOCK];
    for (int start = from; start < to; start += BLOCK) {
      int size = Math.min(BLOCK, to - start);
      System.arraycopy(keys, start, block, 0, size);
      countBelow(splitters, block, size, buckets);
      for (int i = 0; i < size; i++) {
        bucketOf[start + i] = (short) buckets[i];
        counts[buckets[i]]++;
      }
    }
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
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    for (int i = from; i < to; i++) {
      long key = key(values[i]);
      least = Math.min(least, key);
      most = Math.max(most, key);
    }
    if (least == most) {
      return false;
    }
    int size = to - from;
    int slotBits = Math.min(16, 33 - Integer.numberOfLeadingZeros(size));
    int shift = Math.max(0, 64 - Long.numberOfLeadingZeros(most - least) - slotBits);
    int[] ends = new int[(int) ((most - least) >>> shift) + 1];
    for (int i = from; i < to; i++) {
      ends[(int) ((key(values[i]) - least) >>> shift)]++;
    }
    int crowd = 0;
    for (int slot = 0, place = from; slot < ends.length; slot++) {
      int count = ends[slot];
      crowd = Math.max(crowd, count);
      ends[slot] = place;
      place += count;
    }
    scratch.hold(this, from, size);
    for (int i = 0; i < size; i++) {
      int at = ends[(int) ((key(scratch.values[i]) - least) >>> shift)]++;
      values[at] = scratch.values[i];
      order[at] = scratch.order[i];
    }
    for (int slot = 0, start = from; crowd > FEW && slot < ends.length; start = ends[slot++]) {
      if (ends[slot] - start > FEW) {
        spread(start, ends[slot], scratch);
      }
    }
    return true;
  }

  private void insertionSort(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      double value = values[i];
      if (value < values[i - 1]) {
        int tag = order[i];
        int at = i;
        for (; at > from && value < values[at - 1]; at--) {
          values[at] = values[at - 1];
          order[at] = order[at - 1];
        }
        values[at] = value;
        order[at] = tag;
      }
    }
  }

  /** A long that orders as the double does. */
  private static long key(double value) {
    long bits = Double.doubleToRawLongBits(value);
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }

  private static final class Scratch {
    private double[] values;
    private int[] order;

    Scratch(int size) {
      values = new double[size];
      order = new int[size];
    }

    void hold(Sorted sorted, int from, int size) {
      if (size > values.length) {
        values = new double[size + size / 2];
        order = new int[values.length];
      }
      System.arraycopy(sorted.values, from, values, 0, size);
      System.arraycopy(sorted.order, from, order, 0, size);
    }
  }
}
