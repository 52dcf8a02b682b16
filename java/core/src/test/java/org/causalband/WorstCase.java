package org.causalband;

import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;

import java.util.Random;
import java.util.function.IntToDoubleFunction;

/**
 * Studies under the worst confounding that a gamma allows.
 *
 * <p>Y(0) is uniform among controls, and its prediction is 0. Among the treated, the top 1/(1 +
 * gamma) of that uniform is gamma times as likely and the rest 1/gamma times, which puts as much
 * weight as is allowed above every upper threshold.
 */
record WorstCase(double gamma, Random random) {
  /** Rows with each one's Y(0); the effect of treatment is {@code effects}. */
  record Draw(PredictionFrame frame, double[] y0) {}

  Draw draw(int n, Arm only, IntToDoubleFunction effects) {
    double[] e = new double[n];
    double[] treated = new double[n];
    double[] y0 = new double[n];
    for (int i = 0; i < n; i++) {
      do {
        e[i] = 0.25 + 0.5 * random.nextDouble();
        treated[i] = random.nextDouble() < e[i] ? 1 : 0;
      } while (only != null && treated[i] != only.ordinal());
      double u = random.nextDouble();
      double edge = 1 / (1 + gamma);
      y0[i] = treated[i] == 0 ? u : u < edge ? u * gamma : 1 - (1 - u) / gamma;
    }
    double[] y = each(n, i -> y0[i] + treated[i] * effects.applyAsDouble(i));
    return new Draw(arm(0, 0.5, y).treated(treated).propensity(e).build(), y0);
  }

  Calibration calibration(int n) {
    return Conformal.conformalize(draw(n, null, i -> 0).frame);
  }

  /** The exact share of the treated whose Y(0) is above a threshold. */
  double missed(double threshold) {
    double above = Math.max(0, 1 - threshold);
    return Math.min(gamma * above, 1 - (1 - above) / gamma);
  }
}
