package org.causalband;

import org.causalband.internal.Rows;

/** Compares an arm's observed outcomes with intervals from a workflow that never saw them. */
final class CoverageCheck {
  private CoverageCheck() {}

  static Table run(Design design, Analysis own, Arm arm, Query query) {
    Intervals found = own.predictOutcome(arm, query.with(arm.members()));
    PredictionRows cohort = design.cohort;
    int[] rows = cohort.representatives(design.inArm(Rows.all(design.sample.size), arm));
    int[] places = cohort.places(rows);
    Column y = Column.of(design.sample.y);
    boolean whole = design.options.level() == Level.CLUSTER;
    Column truth =
        whole
            ? Column.of(Clusters.pool(y, cohort.cluster.members(), design.options.aggregate()))
            : y;
    return Evaluation.evaluate(
        found.column("lower").take(places),
        found.column("upper").take(places),
        truth.take(places),
        null,
        cohort.take(rows, "cluster").get("cluster"),
        query.alphas[0]);
  }
}
