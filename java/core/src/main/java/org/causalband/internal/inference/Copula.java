package org.causalband.internal.inference;

import org.apache.commons.statistics.distribution.NormalDistribution;
import org.causalband.internal.Rows;
import org.causalband.internal.Sorted;

/**
 * A fixed quadrature for a normal copula: equally likely pairs of ranks, on a golden-ratio lattice.
 *
 * @param partner for each rank of the treated arm's error, the rank of the control arm's
 */
record Copula(int[] partner) {
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;
  private static final int IN_THE_TAIL = 200;
  private static final int FEWEST = 4000;
  private static final int MOST = 1_000_000;

  /** One with enough pairs beyond the quantile that leaves this tail. */
  static Copula of(double correlation, double tail) {
    int count = (int) Math.max(FEWEST, Math.min(MOST, IN_THE_TAIL / tail));
    NormalDistribution normal = NormalDistribution.of(0, 1);
    double[] scores =
        Rows.map(Rows.all(count), i -> normal.inverseCumulativeProbability((i + 0.5) / count));
    double own = Math.sqrt(1 - correlation * correlation);
    double[] others =
        Rows.map(
            Rows.all(count),
            i ->
                correlation * scores[i]
                    + own * scores[(int) ((i + 0.5) * GOLDEN % 1 * count)]
                    + 0.0);
    double[] order = Sorted.withPositions(others).tags();
    int[] partner = new int[count];
    for (int rank = 0; rank < count; rank++) {
      partner[(int) order[rank]] = rank;
    }
    return new Copula(partner);
  }

  int size() {
    return partner.length;
  }
}
