/**
 * Conformal intervals for counterfactuals and individual treatment effects, and their sensitivity
 * to hidden confounding.
 *
 * <p>Start at {@link org.causalband.CausalBand} if you have raw data or fitted models, or at {@link
 * org.causalband.Conformal} if you have only predictions. The settings of each question go in a
 * {@link org.causalband.Query}.
 *
 * <p>Y(1) is a person's outcome if treated and Y(0) their outcome if not, and their effect is Y(1)
 * - Y(0). An <em>arm</em> is the treated or the controls. The <em>propensity</em> is the
 * probability of being treated, given the covariates. <em>Calibration rows</em> are rows that the
 * models were not fitted on, and on which their errors are measured. A <em>unit</em> is a person,
 * or a whole cluster, for whom a result is wanted. <em>Alpha</em> is the probability that an
 * interval may miss. <em>Gamma</em> is the largest factor by which hidden confounding may multiply
 * or divide anyone's odds of treatment.
 *
 * <p>Rows are counted from 0. NaN stands for a missing value. Calibrations, queries and results are
 * immutable and safe to share between threads.
 */
package org.causalband;
