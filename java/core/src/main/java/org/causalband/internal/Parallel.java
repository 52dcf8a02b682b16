package org.causalband.internal;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/**
 * Runs numbered pieces of work on all cores.
 *
 * <p>Pieces are cut by size and never by thread count, and of several failures the lowest piece's
 * is thrown. So results and errors are the same on any machine.
 */
public final class Parallel {
  /** Rows in a piece: enough to hide the cost of handing it out. */
  public static final int PIECE = 1 << 15;

  /** Rows in a block. */
  public static final int BLOCK = 1 << 10;

  /** Work on the rows from {@code from} up to, and without, {@code to}. */
  public interface Range {
    void run(int from, int to);
  }

  /** Work on a block of rows, with some arrays of its length to work in. */
  public interface Spared {
    void run(int from, int size, double[][] spares);
  }

  private final int pieces;
  private final IntConsumer work;
  private final Thread caller = Thread.currentThread();
  private final AtomicInteger next = new AtomicInteger();
  private final Semaphore finished = new Semaphore(0);
  private volatile int failedPiece = Integer.MAX_VALUE;
  private Throwable failure;

  private Parallel(int pieces, IntConsumer work) {
    this.pieces = pieces;
    this.work = work;
  }

  public static int pieces(int rows, int size) {
    return (int) ((rows + (long) size - 1) / size);
  }

  public static void ranges(int rows, Range work) {
    ranges(rows, PIECE, work);
  }

  public static void ranges(int rows, int size, Range work) {
    each(pieces(rows, size), p -> work.run(p * size, (int) Math.min(rows, (p + 1L) * size)));
  }

  /**
   * As {@link #ranges}, but each piece's rows come in blocks, in order. The JIT compiles a loop
   * that is entered often better than one that runs long, and a block stays in the nearest cache.
   */
  public static void blocks(int rows, int size, Range work) {
    ranges(rows, size, (from, to) -> inBlocks(from, to, work));
  }

  /** As {@link #blocks}, with {@code count} spare arrays for each piece. */
  public static void withSpares(int rows, int count, Spared work) {
    ranges(
        rows,
        2 * PIECE,
        (from, to) -> {
          double[][] spares = new double[count][Math.min(BLOCK, to - from)];
          inBlocks(from, to, (start, end) -> work.run(start, end - start, spares));
        });
  }

  public static void inBlocks(int from, int to, Range work) {
    for (int start = from; start < to; start += BLOCK) {
      work.run(start, Math.min(to, start + BLOCK));
    }
  }

  /** Returns only when no piece is running, since pieces may read memory that a host has lent. */
  public static void each(int pieces, IntConsumer work) {
    if (pieces == 1) {
      checkInterrupt();
      work.accept(0);
      return;
    }
    Parallel run = new Parallel(pieces, work);
    for (int helper = Math.min(pieces, threads()); helper > 1; helper--) {
      ForkJoinPool.commonPool().execute(run::drain);
    }
    run.drain();
    run.finished.acquireUninterruptibly(pieces);
    if (run.failure instanceof Error error) {
      throw error;
    }
    if (run.failure != null) {
      throw (RuntimeException) run.failure;
    }
  }

  /** New arrays, zeroed side by side; for large ones that is much of the cost of filling them. */
  public static double[][] allocate(int count, int length) {
    double[][] arrays = new double[count][];
    ranges(
        count,
        length > PIECE ? 1 : count,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            arrays[i] = new double[length];
          }
        });
    return arrays;
  }

  /** All cores, unless the system property {@code causalband.threads} says otherwise. */
  public static int threads() {
    return Integer.getInteger("causalband.threads", Runtime.getRuntime().availableProcessors());
  }

  public static void checkInterrupt() {
    checkInterrupt(Thread.currentThread());
  }

  private static void checkInterrupt(Thread thread) {
    if (thread.isInterrupted()) {
      throw new CancellationException("The call was interrupted.");
    }
  }

  private void drain() {
    for (int piece; (piece = next.getAndIncrement()) < pieces; ) {
      try {
        if (piece < failedPiece) {
          checkInterrupt(caller);
          work.accept(piece);
        }
      } catch (RuntimeException | Error e) {
        fail(piece, e);
      } finally {
        finished.release();
      }
    }
  }

  private synchronized void fail(int piece, Throwable cause) {
    if (piece < failedPiece) {
      failedPiece = piece;
      failure = cause;
    }
  }
}
