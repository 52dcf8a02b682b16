package org.causalband.internal.report;

import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.Level;
import org.causalband.Query;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.inference.Coverage;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.workflow.Design;
import org.causalband.internal.workflow.PredictionRows;

/** Compares an arm's observed outcomes with intervals from a workflow that never saw them. */
final class CoverageCheck {
  private CoverageCheck() {}

  static Answer run(Design design, Inference own, Arm arm, Query query) {
    Answer found = own.predictOutcome(arm, query.with(Arms.members(arm)));
    PredictionRows cohort = design.cohort;
    int[] rows = cohort.representatives(design.inArm(Rows.all(design.sample.size), arm));
    int[] places = cohort.places(rows);
    Column y = Column.of(design.sample.y);
    boolean whole = design.options.level() == Level.CLUSTER;
    Column truth =
        whole
            ? Column.of(Clusters.pool(y, cohort.cluster.members(), design.options.aggregate()))
            : y;
    return Coverage.evaluate(
        found.column("lower").take(places),
        found.column("upper").take(places),
        truth.take(places),
        null,
        cohort.take(rows, "cluster").get("cluster"),
        query.alphas().get(0));
  }
}
