/**
 * Conformal intervals for counterfactuals and individual treatment effects, and their sensitivity
 * to hidden confounding.
 *
 * <p>Start at {@link org.causalband.Conformal} if you have predictions, or at {@link
 * org.causalband.CausalBand} if you have raw data. Rows are counted from 0. NaN stands for a
 * missing value. Calibrations, queries and results are immutable and safe to share between threads.
 */
package org.causalband;
