package org.causalband;

/**
 * What a {@link Calibration}, a {@link Fit} and a {@link ModelFit} all answer. Each method is short
 * for the one of the same name on {@link #on}{@code (units)}; see {@link Analysis} for what it
 * returns.
 *
 * @param <U> how units are given
 */
public abstract sealed class Predictor<U> permits Calibration, Fit, ModelFit {
  Predictor() {}

  /** These units, ready for any question. They must not change while it is in use. */
  public abstract Analysis on(U units);

  /**
   * For each arm and group of the calibration, the number of rows, the number of equally weighted
   * rows that they are worth, and the range of the propensity.
   */
  public abstract Table summary();

  /**
   * A histogram of the calibration's propensities: the {@code share} of each {@code arm} whose
   * propensity lies between {@code from} and {@code to}.
   */
  public abstract Table overlap();

  /** Intervals for one arm's outcome. */
  public final Intervals predictOutcome(U units, Arm arm, Query query) {
    return on(units).predictOutcome(arm, query);
  }

  /** Intervals for the effects, with the default query. */
  public final Intervals predictEffect(U units) {
    return predictEffect(units, Query.withDefaults());
  }

  /** Intervals for the effects. */
  public final Intervals predictEffect(U units, Query query) {
    return on(units).predictEffect(query);
  }

  /** Γ-values for a positive effect, with the default query. */
  public final GammaValues gammaValues(U units) {
    return gammaValues(units, Query.withDefaults());
  }

  /** How much hidden confounding would explain each effect away. */
  public final GammaValues gammaValues(U units, Query query) {
    return on(units).gammaValues(query);
  }

  /** A p-value for each effect. */
  public final PValues pValues(U units, Query query) {
    return on(units).pValues(query);
  }

  /** The units that benefit, with the false discovery rate controlled. */
  public final Selection selectUnits(U units, Query query) {
    return on(units).selectUnits(query);
  }

  /** How the findings fade as gamma grows. */
  public final Table sensitivityCurve(U units, Query query) {
    return on(units).sensitivityCurve(query);
  }
}
