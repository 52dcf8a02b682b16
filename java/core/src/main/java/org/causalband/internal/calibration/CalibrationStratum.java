package org.causalband.internal.calibration;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Side;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Predictions;
import org.causalband.internal.kernel.SortedScores;
import org.causalband.internal.kernel.ThresholdRule;

/** The calibration rows of one arm and group. It sorts them once for each side, when asked. */
public final class CalibrationStratum {
  // Below this, a full sort is too quick to be worth avoiding.
  private static final int LARGE = 1 << 15;

  public final CalibrationRows sample;
  public final Arm arm;
  public final int[] rows;

  /** The group's label, or null. */
  public final String group;

  /** The number of independent draws: clusters if there are any, else rows. */
  public final int draws;

  /** The labels of the folds that have rows here; a split has one fold, labelled null. */
  public final List<String> folds;

  private final int[][] foldRows;
  private final Map<Side, SortedScores[]> sorted = new EnumMap<>(Side.class);
  private final Map<Side, SortedScores> tops = new EnumMap<>(Side.class);

  private final Map<Side, Ties> ties = new EnumMap<>(Side.class);

  private SignedResiduals signed;

  CalibrationStratum(CalibrationRows sample, Arm arm, int[] rows, String group) {
    this.sample = sample;
    this.arm = arm;
    this.rows = rows;
    this.group = group;
    draws =
        sample.cluster == null
            ? rows.length
            : (int) IntStream.of(Rows.take(sample.cluster.codes(), rows)).distinct().count();
    if (sample.fold == null) {
      foldRows = new int[][] {rows};
      folds = Arrays.asList((String) null);
    } else {
      foldRows =
          Arrays.stream(sample.fold.split(rows)).filter(r -> r.length > 0).toArray(int[][]::new);
      folds = Arrays.stream(foldRows).map(r -> sample.fold.label(r[0])).toList();
    }
  }

  public Predictions predictions() {
    return sample.predictions[arm.ordinal()];
  }

  /**
   * The sorted scores of each fold.
   *
   * @param loosest the rule with the lowest threshold that will be asked for; null for any
   */
  public synchronized SortedScores[] sorted(Side side, ThresholdRule loosest) {
    boolean topMayDo =
        loosest != null && loosest.alpha() < Scoring.TOP_SHARE && sample.fold == null;
    if (topMayDo && rows.length >= LARGE && !sorted.containsKey(side)) {
      SortedScores top =
          tops.computeIfAbsent(side, unused -> new Scoring(sample, arm, side, rows).top());
      if (top.rank(loosest, 0) > SortedScores.MARGIN) {
        return new SortedScores[] {top};
      }
    }
    tops.remove(side);
    return sorted.computeIfAbsent(
        side,
        unused ->
            Arrays.stream(foldRows)
                .map(r -> new Scoring(sample, arm, side, r).all())
                .toArray(SortedScores[]::new));
  }

  public synchronized SignedResiduals signedResiduals() {
    if (signed == null) {
      signed = new SignedResiduals(this);
    }
    return signed;
  }

  public synchronized Ties ties(Side side) {
    return ties.computeIfAbsent(side, unused -> Ties.of(sample, arm, side, rows));
  }

  /** The scores of some of the sample's rows, in the order given. */
  public double[] scores(Side side, int[] ofRows) {
    return Rows.map(ofRows, new RowScores(sample, arm, side)::score);
  }
}
