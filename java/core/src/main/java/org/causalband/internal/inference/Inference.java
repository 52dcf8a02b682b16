package org.causalband.internal.inference;

import java.util.Objects;
import org.causalband.Arm;
import org.causalband.Query;
import org.causalband.internal.Storage;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.WorkflowSettings;

/** Puts each question to the call that answers it. {@code Analysis} documents the questions. */
public record Inference(Source source, Storage storage) {
  public Inference(Source source) {
    this(source, Storage.HEAP);
  }

  public Answer predictOutcome(Arm arm, Query query) {
    Question question = Question.outcome(Objects.requireNonNull(arm), complete(query));
    return IntervalCall.run(source, question, storage);
  }

  public Answer predictEffect(Query query) {
    return IntervalCall.run(source, Question.effect(complete(query)), storage);
  }

  public Answer gammaValues(Query query) {
    return GammaCall.run(source, complete(query), storage);
  }

  public Answer pValues(Query query) {
    return PValueCall.run(source, complete(query));
  }

  public Answer selectUnits(Query query) {
    return SelectionCall.run(source, complete(query));
  }

  public Answer sensitivityCurve(Query query) {
    return CurveCall.run(source, complete(query));
  }

  private Query complete(Query query) {
    WorkflowSettings workflow = source.assumptions().workflow();
    return Grid.orAlpha(query, workflow == null ? WorkflowSettings.DEFAULT_ALPHA : workflow.alpha);
  }
}
