package org.causalband;

import org.causalband.internal.Storage;
import org.causalband.internal.inference.Inference;

/**
 * A set of units, together with the calibration that gives their results. Get one from {@link
 * Predictor#on} or {@link Fit#ownRows}.
 *
 * <p>Results have one row for each unit, in order, and no unit's row depends on the other units,
 * except in a selection. Several alphas or gammas give a block of rows for each, with gamma
 * changing fastest. If there are no units, the result is empty. Every method throws {@link
 * InputException} if a value that it needs is missing or out of range, and {@link
 * java.util.concurrent.CancellationException} if its thread is interrupted.
 */
public final class Analysis {

  private final Inference inference;

  Analysis(Inference inference) {
    this.inference = inference;
  }

  /**
   * Writes intervals and Γ-values into storage that the caller owns. This is for the R and Python
   * packages, and may change in any release.
   */
  public Analysis into(Storage storage) {
    return new Analysis(new Inference(inference.source(), storage));
  }

  /**
   * Intervals for the outcome that each unit would have in one arm. Uses the query's alpha, gamma,
   * population, side, method, minAlpha and estimate.
   */
  public Intervals predictOutcome(Arm arm, Query query) {
    return new Intervals(inference.predictOutcome(arm, query));
  }

  /**
   * Intervals for each unit's effect, Y(1) - Y(0). If a unit has {@code y} and {@code treated},
   * only its other outcome has to be bounded. If it has neither, both are bounded, and the interval
   * is much wider.
   *
   * <p>Uses the query's alpha, gamma, side, method, minAlpha and estimate. For units without an
   * outcome it also uses population, alphaShare and correlation. Several correlations give a block
   * of rows for each, and change slowest.
   */
  public Intervals predictEffect(Query query) {
    return new Intervals(inference.predictEffect(query));
  }

  /**
   * For each unit, the largest gamma at which its interval still shows an effect beyond the margin.
   * The values are not corrected for multiple testing. Uses the query's alpha, direction, margin
   * and method.
   */
  public GammaValues gammaValues(Query query) {
    return new GammaValues(inference.gammaValues(query));
  }

  /**
   * For each unit, the smallest alpha at which its interval shows an effect beyond the margin. Uses
   * the query's gamma, direction, margin and method.
   */
  public PValues pValues(Query query) {
    return new PValues(inference.pValues(query));
  }

  /**
   * Selects the units whose effect is beyond the margin, while controlling the false discovery
   * rate. Every unit must have an observed outcome. Uses the query's fdr, one gamma, direction,
   * margin, pruning and seed.
   */
  public Selection selectUnits(Query query) {
    return new Selection(inference.selectUnits(query));
  }

  /**
   * For each alpha and gamma, the shares of effect intervals that lie wholly above the margin
   * ({@code positive}), that lie wholly below it ({@code negative}) and that are {@code unbounded},
   * and their {@code median_width}. Uses the settings that {@link #predictEffect} does, and the
   * margin.
   */
  public Table sensitivityCurve(Query query) {
    return new Table(inference.sensitivityCurve(query));
  }
}
