package org.causalband;

import java.util.Objects;
import org.causalband.internal.Storage;

/**
 * Units that are ready for questions.
 *
 * <p>Results have one row for each unit, in order, and no unit's row depends on the other units,
 * except in a selection. Several alphas or gammas stack such blocks of rows, with gamma changing
 * fastest. No units give an empty result. Every method throws {@link InputException} if a value
 * that it needs is missing or out of range, and {@link java.util.concurrent.CancellationException}
 * if its thread is interrupted.
 */
public final class Analysis {
  static final double DEFAULT_ALPHA = 0.1;

  private final Source source;
  private final Storage storage;

  Analysis(Source source) {
    this(source, Storage.HEAP);
  }

  private Analysis(Source source, Storage storage) {
    this.source = source;
    this.storage = storage;
  }

  /** Writes intervals and Γ-values elsewhere. For the R and Python packages; it may change. */
  public Analysis into(Storage storage) {
    return new Analysis(source, storage);
  }

  /** Intervals for Y(arm). Reads alpha, gamma, population, side, method and minAlpha. */
  public Intervals predictOutcome(Arm arm, Query query) {
    Question question = Question.outcome(Objects.requireNonNull(arm), complete(query));
    return IntervalCall.run(source, question, storage);
  }

  /**
   * Intervals for Y(1) - Y(0). A unit has both {@code y} and {@code treated}, or neither. Reads
   * alpha, gamma, side, method and minAlpha, and the population for units that have neither.
   */
  public Intervals predictEffect(Query query) {
    return IntervalCall.run(source, Question.effect(complete(query)), storage);
  }

  /**
   * The largest gamma at which each effect's interval still leaves out the margin. Reads alpha,
   * direction, margin and method.
   */
  public GammaValues gammaValues(Query query) {
    return GammaCall.run(source, complete(query), storage);
  }

  /**
   * The smallest alpha at which each effect's interval leaves out the margin. Reads gamma,
   * direction, margin and method.
   */
  public PValues pValues(Query query) {
    return PValueCall.run(source, complete(query));
  }

  /**
   * Selects among units with an observed outcome. Reads fdr, one gamma, direction, margin, pruning
   * and seed.
   */
  public Selection selectUnits(Query query) {
    return SelectionCall.run(source, complete(query));
  }

  /**
   * For each alpha and gamma, the shares of effect intervals that are {@code positive}, {@code
   * negative} and {@code unbounded}, and their {@code median_width}. Reads what {@link
   * #predictEffect} does, and the margin.
   */
  public Table sensitivityCurve(Query query) {
    return CurveCall.run(source, complete(query));
  }

  private Query complete(Query query) {
    CausalBand workflow = source.assumptions().workflow();
    return query.orAlpha(workflow == null ? DEFAULT_ALPHA : workflow.alpha);
  }
}
