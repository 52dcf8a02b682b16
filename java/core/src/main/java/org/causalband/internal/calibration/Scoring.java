package org.causalband.internal.calibration;

import java.util.Arrays;
import org.causalband.Arm;
import org.causalband.Side;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Search;
import org.causalband.internal.Sums;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule.Totals;

/**
 * Scores some of an arm's calibration rows, and ranks all of them or only the highest.
 *
 * <p>Thresholds at the usual alphas lie among the highest scores, and the rows below count only in
 * the totals. Both rankings give the same bits, since totals are summed in row order and tails from
 * the top.
 */
final class Scoring {
  /** The share of rows that {@link #top} keeps. */
  static final double TOP_SHARE = 0.16;

  private static final int SAMPLED = 2048;

  private final CalibrationRows sample;
  private final RowScores scorer;
  private final int[] rows;

  Scoring(CalibrationRows sample, Arm arm, Side side, int[] rows) {
    this.sample = sample;
    scorer = new RowScores(sample, arm, side);
    this.rows = rows;
  }

  SortedScores all() {
    Kept all = new Kept(rows.length);
    return sorted(all, pieces((piece, from, to) -> piece.keepAll(from, to, all)));
  }

  SortedScores top() {
    double[] sampled =
        Rows.map(
            Rows.all(SAMPLED), i -> scorer.score(rows[(int) ((long) i * rows.length / SAMPLED)]));
    Arrays.sort(sampled);
    double cutoff = sampled[(int) ((1 - TOP_SHARE) * SAMPLED)];
    Piece[] pieces = pieces((piece, from, to) -> piece.keep(from, to, cutoff));
    Kept top = new Kept(Arrays.stream(pieces).mapToInt(piece -> piece.count).sum());
    int at = 0;
    for (Piece piece : pieces) {
      top.copy(piece.kept, piece.count, at);
      at += piece.count;
    }
    return sorted(top, pieces);
  }

  private interface Work {
    void run(Piece piece, int from, int to);
  }

  private Piece[] pieces(Work work) {
    Piece[] pieces = new Piece[Parallel.pieces(rows.length, Parallel.PIECE)];
    Parallel.ranges(
        rows.length,
        (from, to) -> {
          pieces[from / Parallel.PIECE] = new Piece();
          work.run(pieces[from / Parallel.PIECE], from, to);
        });
    return pieces;
  }

  private SortedScores sorted(Kept kept, Piece[] pieces) {
    Sums mass = new Sums();
    Sums odds = new Sums();
    for (Piece piece : pieces) {
      mass.add(piece.mass);
      odds.add(piece.odds);
    }
    Totals totals = new Totals(sample.hasUnitMass() ? rows.length : mass.value(), odds.value());
    return new SortedScores(kept.scores, kept.mass, kept.odds, totals);
  }

  /** Columns of scored rows. */
  private final class Kept {
    final double[] scores;
    final double[] odds;
    final double[] mass;

    Kept(int capacity) {
      double[][] columns = Parallel.allocate(sample.hasUnitMass() ? 2 : 3, capacity);
      scores = columns[0];
      odds = columns[1];
      mass = sample.hasUnitMass() ? null : columns[2];
    }

    void copy(Kept source, int count, int at) {
      System.arraycopy(source.scores, 0, scores, at, count);
      System.arraycopy(source.odds, 0, odds, at, count);
      if (mass != null) {
        System.arraycopy(source.mass, 0, mass, at, count);
      }
    }

    /** Moves the rows that reach the cutoff to the front, and counts them. */
    int compact(int size, double cutoff) {
      int count = 0;
      for (int i = 0; i < size; i++) {
        double score = scores[i];
        scores[count] = score;
        odds[count] = odds[i];
        if (mass != null) {
          mass[count] = mass[i];
        }
        count += 1 + Search.below(score, cutoff);
      }
      return count;
    }
  }

  /** One thread's share of the rows. */
  private final class Piece {
    final Sums mass = new Sums();
    final Sums odds = new Sums();
    final Kept block = new Kept(Math.min(Parallel.BLOCK, rows.length));
    final double[][] work = new double[2][block.scores.length];
    Kept kept;
    int count;

    private void score(int from, int size) {
      scorer.score(rows, from, size, work, block.scores);
      scorer.odds(rows, from, size, block.odds);
      odds.add(block.odds, 0, size);
      if (block.mass != null) {
        for (int i = 0; i < size; i++) {
          block.mass[i] = sample.mass(rows[from + i]);
        }
        mass.add(block.mass, 0, size);
      }
    }

    void keepAll(int from, int to, Kept all) {
      for (int start = from; start < to; start += Parallel.BLOCK) {
        int size = Math.min(Parallel.BLOCK, to - start);
        score(start, size);
        all.copy(block, size, start);
      }
    }

    void keep(int from, int to, double cutoff) {
      kept = new Kept(Parallel.PIECE / 5);
      for (int start = from; start < to; start += Parallel.BLOCK) {
        int size = Math.min(Parallel.BLOCK, to - start);
        score(start, size);
        int more = block.compact(size, cutoff);
        if (count + more > kept.scores.length) {
          Kept larger = new Kept(Parallel.PIECE);
          larger.copy(kept, count, 0);
          kept = larger;
        }
        kept.copy(block, more, count);
        count += more;
      }
    }
  }
}
