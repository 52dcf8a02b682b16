package org.causalband.internal.report;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.causalband.Arm;
import org.causalband.Level;
import org.causalband.Status;
import org.causalband.internal.Check;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;
import org.causalband.internal.data.Treatment;

/**
 * How many effect intervals leave out zero, and how many chance alone could. Shares count as the
 * guarantee does: each cluster equally, and each unit by its survey weight.
 */
final class Findings {
  // A one-sided chance of 2%.
  private static final double STANDARD_ERRORS = 2.05;
  // The coverage that an estimated propensity may cost, which more rows do not shrink.
  private static final double FOR_A_MODEL = 0.015;

  /** The share that leaves out zero in all but about 2% of studies without any effect. */
  final double chance;

  /** Whether shares differ from counts over the number of rows. */
  final boolean weighted;

  // By result row.
  private final double[] mass;

  /** Shares of the intervals at one setting. */
  record Shares(double above, double below, double empty, double unbounded, double medianWidth) {
    double found() {
      return above + below;
    }
  }

  Findings(Subject subject, double alpha) {
    Assumptions assumptions = subject.inference().source().assumptions();
    Input units = subject.units();
    Labels cluster = units.has("cluster") ? units.labels("cluster") : null;
    double[] survey =
        assumptions.survey() == Assumptions.Survey.OWN ? units.values("shift", Check.WEIGHT) : null;
    boolean whole = assumptions.options().level() == Level.CLUSTER;
    int[] rows = whole ? Clusters.firstRows(cluster.members()) : Rows.all(units.size());
    mass =
        cluster != null && !whole
            ? Clusters.spread(cluster, units.labels("group"), survey)
            : Rows.map(rows, row -> survey == null ? 1 : survey[row]);
    weighted = Arrays.stream(mass).anyMatch(each -> each != mass[0]);
    RowWeights calibration = subject.weights();
    byte[] treatments = subject.treatments();
    double variance = 0;
    for (byte treatment : new byte[] {0, 1, Treatment.UNKNOWN}) {
      int[] judged = Rows.where(rows.length, i -> treatments[rows[i]] == treatment);
      double share = share(i -> treatments[rows[i]] == treatment);
      // The units and their calibration both vary from study to study. A row is in one of each,
      // which makes the two arms' errors cancel in part; that is left as a margin.
      double perShare =
          1 / Sums.effectiveSize(Clusters.totals(whole ? null : cluster, mass, judged));
      for (Arm arm : Arm.values()) {
        perShare += arm.ordinal() == treatment ? 0 : 1 / calibration.effectiveSize(arm);
      }
      variance += share > 0 ? share * share * perShare : 0;
    }
    double level =
        Math.min(
            1,
            alpha
                + (assumptions.propensity() == Assumptions.Propensity.CONSTANT ? 0 : FOR_A_MODEL));
    // On the arcsine scale a share's spread does not depend on its size, and it is hardly skewed.
    double angle = Math.asin(Math.sqrt(level)) + STANDARD_ERRORS * Math.sqrt(variance) / 2;
    chance = Math.pow(Math.sin(Math.min(Math.PI / 2, angle)), 2);
  }

  private double share(IntPredicate test) {
    return Sums.over(mass.length, i -> test.test(i) ? mass[i] : 0)
        / Sums.over(mass.length, i -> mass[i]);
  }

  Shares of(Answer effects) {
    double[] lower = effects.column("lower").toArray();
    double[] upper = effects.column("upper").toArray();
    double[] status = effects.column("status").toArray();
    IntPredicate empty = row -> status[row] == Status.EMPTY.ordinal();
    double[] widths = Rows.map(Rows.all(lower.length), row -> Math.max(0, upper[row] - lower[row]));
    Arrays.sort(widths);
    return new Shares(
        share(row -> !empty.test(row) && lower[row] > 0),
        share(row -> !empty.test(row) && upper[row] < 0),
        share(empty),
        share(row -> status[row] == Status.UNBOUNDED.ordinal()),
        Sums.quantile(widths, 0.5));
  }

  boolean isBeyondChance(Shares shares) {
    return shares.found() > chance;
  }
}
