package org.causalband.internal.inference;

import java.util.Objects;
import org.causalband.Arm;
import org.causalband.InputException;
import org.causalband.Method;
import org.causalband.NewUnits;
import org.causalband.Query;
import org.causalband.internal.Storage;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.Margins;
import org.causalband.internal.data.WorkflowSettings;

/** Puts each question to the call that answers it. {@code Analysis} documents the questions. */
public record Inference(Source source, Storage storage) {
  public Inference(Source source) {
    this(source, Storage.HEAP);
  }

  public Answer predictOutcome(Arm arm, Query query) {
    Question question = Question.outcome(Objects.requireNonNull(arm), uncorrelated(query));
    return IntervalCall.run(source, question, storage);
  }

  public Answer predictEffect(Query query) {
    return IntervalCall.run(source, Question.effect(forEffects(query)), storage);
  }

  public Answer gammaValues(Query query) {
    return GammaCall.run(source, forTests(query), storage);
  }

  public Answer pValues(Query query) {
    return PValueCall.run(source, forTests(query));
  }

  public Answer selectUnits(Query query) {
    if (Margins.isRange(query)) {
      throw new InputException(
          "select_units takes one margin. For a range, select in each direction at half the fdr.");
    }
    return SelectionCall.run(source, complete(query));
  }

  public Answer sensitivityCurve(Query query) {
    return CurveCall.run(source, forEffects(query));
  }

  private Query forEffects(Query query) {
    boolean unequal = query.alphaShare() != 0.5;
    WorkflowSettings workflow = source.assumptions().workflow();
    if (!query.correlations().isEmpty()
        && (unequal || query.minAlpha() || query.method() == Method.PAC)) {
      throw new InputException(
          "correlation cannot be combined with alpha_share, min_alpha or method 'pac', which belong"
              + " to Bonferroni intervals. Leave one out.");
    }
    if (unequal && workflow != null && workflow.newUnits != NewUnits.BONFERRONI) {
      throw new InputException(
          "alpha_share splits a Bonferroni interval, but this fit's are nested. Leave it out, or"
              + " fit with new_units 'bonferroni'.");
    }
    return complete(query);
  }

  private Query forTests(Query query) {
    Margins.requireBothDirections(query);
    return uncorrelated(query);
  }

  private Query uncorrelated(Query query) {
    if (!query.correlations().isEmpty()) {
      throw new InputException(
          "correlation applies to predict_effect and sensitivity_curve only. Leave it out.");
    }
    return complete(query);
  }

  private Query complete(Query query) {
    WorkflowSettings workflow = source.assumptions().workflow();
    return Grid.orAlpha(query, workflow == null ? WorkflowSettings.DEFAULT_ALPHA : workflow.alpha);
  }
}
