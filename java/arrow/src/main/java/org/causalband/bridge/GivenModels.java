package org.causalband.bridge;

import java.util.Collection;
import java.util.Map;
import org.causalband.CausalBand;
import org.causalband.Column;
import org.causalband.ModelPlan;
import org.causalband.PredictionFrame;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Recall;
import org.causalband.internal.data.TrainingRows;
import org.causalband.internal.workflow.HeldOutStudy;

/** The operations behind {@code from_models}. The rows that they return are counted from 0. */
final class GivenModels {
  /** What becomes of rows that a model was fitted on. */
  enum Seen {
    FIND,
    REFUSE,
    WARN
  }

  private final Request request;
  private final Arguments given;
  private final Reply reply;

  GivenModels(Request request, Reply reply) {
    this.request = request;
    given = request.arguments;
    this.reply = reply;
  }

  Reply fromModels() {
    CausalBand settings = Settings.workflow(given);
    boolean estimated = given.required("estimated", given::flag);
    given.requireAllTaken();
    ModelPlan plan = new ModelPlan(settings, request.frame("study"), estimated);
    HeldOutStudy study = plan.study();
    return reply
        .handle(plan)
        .warnings(study.warnings())
        .note("description", plan)
        .note("by_row", study.judgesRowsAlone());
  }

  Reply armMeans() {
    Input rows = new Input(request.frame("frame"), "the frame");
    PredictionFrame.Builder frame = PredictionFrame.builder().rows(rows.size());
    rows.frame().columns().forEach(frame::column);
    frame.meanAndEffect(rows.numbers("pred_mean").toArray(), rows.numbers("pred_effect").toArray());
    Map<String, Column> columns = frame.build().columns();
    return reply
        .column("result", "mu0", columns.get("mu0"))
        .column("result", "mu1", columns.get("mu1"));
  }

  /** Checks a study before its models run, and says who is treated and which quantiles to ask. */
  Reply heldOutArms() {
    HeldOutStudy.Outline outline =
        ModelPlan.outline(Settings.workflow(given), request.frame("study"));
    return reply
        .column("result", "treated", Column.of(outline.treated()))
        .column("goal", "quantiles", Column.of(outline.levels()));
  }

  Reply trainingRows() {
    int[] places = TrainingRows.find(columns("training"), columns("rows"));
    Seen seen = given.choice("seen", Seen.class).orElseThrow();
    if (seen == Seen.REFUSE) {
      TrainingRows.requireNone(places, model());
    } else if (seen == Seen.WARN) {
      reply.warnings(TrainingRows.warnings(places));
    }
    return reply.column("result", "place", Column.of(places));
  }

  Reply otherRows() {
    Recall.Kept kept =
        new Recall.Kept(
            given.number("mean").orElse(Double.NaN), given.number("variance").orElse(Double.NaN));
    Recall.requireOtherRows(values("y"), values("predicted"), kept, model());
    return reply;
  }

  Reply nudge() {
    PredictionFrame covariates = request.frame("covariates");
    Recall.Nudge nudge = Recall.nudge(covariates.columns().values(), covariates.size());
    int place = 0;
    for (String name : covariates.columns().keySet()) {
      reply.column("donors", name, Column.of(nudge.donors().get(place++)));
    }
    return reply.column("result", "row", Column.of(nudge.rows()));
  }

  Reply recall() {
    return reply.warnings(
        Recall.warnings(
            columns("covariates"), values("y"), values("predicted"), values("nudged"), model()));
  }

  private String model() {
    return given.required("model", given::text);
  }

  private Collection<Column> columns(String table) {
    return request.frame(table).columns().values();
  }

  private double[] values(String name) {
    return new Input(request.frame("rows"), "the study").numbers(name).toArray();
  }
}
