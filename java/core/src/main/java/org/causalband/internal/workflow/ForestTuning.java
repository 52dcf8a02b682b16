package org.causalband.internal.workflow;

import java.util.Map;
import org.causalband.Column;
import org.causalband.Learner;
import org.causalband.internal.data.Answer;

/**
 * The settings that a host's default forest chooses among, by out-of-bag error. Noisy outcomes want
 * a cautious forest and clear ones a keen forest. A probability always gets the cautious one, which
 * keeps it away from 0 and 1.
 */
public final class ForestTuning {
  /** The most rows that a trial forest needs to see. */
  public static final int TRIAL_ROWS = 5000;

  /**
   * The outcomes that each leaf of a default forest keeps, evenly spread, to read quantiles from.
   */
  public static final int KEPT_PER_LEAF = 4;

  private static final int TREES = 100;
  private static final int FEW_ROWS = 2500;
  private static final double LEAST_SHARE = 0.15;

  /** What a library's size setting limits. A node that may be split holds about three leaves. */
  public enum Limit {
    /** The smallest leaf, as in scikit-learn. */
    LEAF(5, 1, 22, 9, 30),
    /** The smallest node that is split, as in ranger. */
    NODE(15, 0.5, 70, 4, 50),
    /** The same, for trees that each see half of the rows. */
    HALF_NODE(12, 1, 55, 5, 30);

    private final int keen;
    private final double keenShare;
    private final int cautious;
    // No limit is above the rows divided by this, so that a small study still gets splits.
    private final int fewestParts;
    public final int trialTrees;

    Limit(int keen, double keenShare, int cautious, int fewestParts, int trialTrees) {
      this.keen = keen;
      this.keenShare = keenShare;
      this.cautious = cautious;
      this.fewestParts = fewestParts;
      this.trialTrees = trialTrees;
    }
  }

  private ForestTuning() {}

  /**
   * Only half of the trees predict a row out of bag, so a small study, where trees are cheap, gets
   * more.
   */
  public static int trees(int rows, boolean outOfBag) {
    return outOfBag && rows < FEW_ROWS ? 3 * TREES : TREES;
  }

  /**
   * The share of the rows, or of the clusters, that each tree of a default forest sees. A
   * probability's large leaves need fewer.
   */
  public static double drawnShare(Learner.Target target, int rows) {
    return target == Learner.Target.PROBABILITY
        ? Math.min(0.5, Math.max(LEAST_SHARE, (double) FEW_ROWS / rows))
        : 0.5;
  }

  /**
   * Each candidate's {@code size} limit and the {@code share} of covariates tried at a split,
   * keenest first.
   */
  public static Answer candidates(Limit limit, Learner.Target target, int rows) {
    int size =
        Math.min(limit.cautious, Math.max(limit == Limit.LEAF ? 1 : 2, rows / limit.fewestParts));
    boolean both = target != Learner.Target.PROBABILITY && size > limit.keen;
    return new Answer(
        Map.of(
            "size",
            both ? Column.of(new int[] {limit.keen, size}) : Column.of(new int[] {size}),
            "share",
            both ? Column.of(limit.keenShare, 0.5) : Column.of(0.5)),
        "These are settings; nothing is guaranteed.");
  }
}
