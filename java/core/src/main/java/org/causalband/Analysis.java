package org.causalband;

import org.causalband.internal.Storage;
import org.causalband.internal.inference.Inference;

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

  private final Inference inference;

  Analysis(Inference inference) {
    this.inference = inference;
  }

  /** Writes intervals and Γ-values elsewhere. For the R and Python packages; it may change. */
  public Analysis into(Storage storage) {
    return new Analysis(new Inference(inference.source(), storage));
  }

  /** Intervals for Y(arm). Reads alpha, gamma, population, side, method, minAlpha and estimate. */
  public Intervals predictOutcome(Arm arm, Query query) {
    return new Intervals(inference.predictOutcome(arm, query));
  }

  /**
   * Intervals for Y(1) - Y(0). A unit has both {@code y} and {@code treated}, or neither. Reads
   * alpha, gamma, side, method, minAlpha and estimate; and for units that have neither, population,
   * alphaShare and correlation. Several correlations stack, and change slowest.
   */
  public Intervals predictEffect(Query query) {
    return new Intervals(inference.predictEffect(query));
  }

  /**
   * The largest gamma at which each effect's interval still leaves out the margin. Reads alpha,
   * direction, margin and method.
   */
  public GammaValues gammaValues(Query query) {
    return new GammaValues(inference.gammaValues(query));
  }

  /**
   * The smallest alpha at which each effect's interval leaves out the margin. Reads gamma,
   * direction, margin and method.
   */
  public PValues pValues(Query query) {
    return new PValues(inference.pValues(query));
  }

  /**
   * Selects among units with an observed outcome. Reads fdr, one gamma, direction, margin, pruning
   * and seed.
   */
  public Selection selectUnits(Query query) {
    return new Selection(inference.selectUnits(query));
  }

  /**
   * For each alpha and gamma, the shares of effect intervals that are {@code positive}, {@code
   * negative} and {@code unbounded}, and their {@code median_width}. Reads what {@link
   * #predictEffect} does, and the margin.
   */
  public Table sensitivityCurve(Query query) {
    return new Table(inference.sensitivityCurve(query));
  }
}
