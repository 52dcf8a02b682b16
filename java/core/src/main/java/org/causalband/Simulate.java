package org.causalband;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.numbers.gamma.Erfc;
import org.causalband.internal.Capacity;
import org.causalband.internal.Check;
import org.causalband.internal.Draws;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.data.Answer;

/**
 * The papers' simulated studies, for testing learners against a known truth.
 *
 * <p>Each table has covariates, then the observed {@code treated} and {@code y}, the true {@code
 * propensity} given the covariates, and both potential outcomes {@code y0} and {@code y1}.
 */
public final class Simulate {
  private static final double[] BETA = {-0.531, 0.126, -0.312, 0.018};

  private final Draws draws;
  private final int rows;
  private final Map<String, double[]> columns = new LinkedHashMap<>();

  private Simulate(long rows, int covariates, Draws draws) {
    Capacity.require(
        rows, 8 * rows * (covariates + 6L), "The simulated study", "Simulate fewer rows.");
    this.rows = (int) rows;
    this.draws = draws;
  }

  /**
   * Lei and Candès, section 3.6: no confounding, and Y(0) is 0.
   *
   * @param rho the correlation of the normals behind the covariates
   * @param heteroscedastic whether the noise has variance {@code -log x1}, and not 1
   */
  public static Table leiCandes(
      int n, int covariates, double rho, boolean heteroscedastic, long seed) {
    Check.PROBABILITY.argument("rho", rho);
    Simulate study = start(n, Check.atLeast("covariates", covariates, 2), seed);
    double[] x = new double[covariates];
    for (int row = 0; row < n; row++) {
      double shared = Math.sqrt(rho) * study.draws.normal();
      Arrays.setAll(x, j -> normalCdf(shared + Math.sqrt(1 - rho) * study.draws.normal()));
      double spread = heteroscedastic ? Math.sqrt(-StrictMath.log(x[0])) : 1;
      double y1 = step(x[0], 12) * step(x[1], 12) + spread * study.draws.normal();
      double propensity = (1 + beta24(x[0])) / 4;
      study.covariates(row, x);
      study.outcomes(row, study.draws.uniform() < propensity, propensity, 0, y1);
    }
    return study.table("Lei and Candès, section 3.6");
  }

  /**
   * Jin, Ren and Candès, sections 3.3 and 5.4: Y(0) is linear plus a confounder U, and units with a
   * large U avoid treatment as much as gamma allows. Section 3.3 has no effect.
   *
   * @param effect every unit's effect, Y(1) - Y(0); if {@code randomEffect} is true, the effect is
   *     this number times U
   * @param asCoded whether U has the spread of the authors' code, {@code 1 + sin(2.5 x1) / 2}, and
   *     not the variance of their text, {@code 1 + (2.5 x1)² / 2}
   */
  public static Table jinRenCandes(
      int n,
      int covariates,
      double gamma,
      double effect,
      boolean randomEffect,
      boolean asCoded,
      long seed) {
    Check.GAMMA.argument("gamma", gamma);
    Check.FINITE.argument("effect", effect);
    Simulate study = start(n, Check.atLeast("covariates", covariates, BETA.length), seed);
    double[] x = new double[covariates];
    for (int row = 0; row < n; row++) {
      Arrays.setAll(x, j -> study.draws.uniform());
      double linear = BETA[0] * x[0] + BETA[1] * x[1] + BETA[2] * x[2] + BETA[3] * x[3];
      double z = study.draws.normal();
      double u =
          z * (asCoded ? 1 + StrictMath.sin(2.5 * x[0]) / 2 : Math.sqrt(1 + 3.125 * x[0] * x[0]));
      double e = logistic(linear);
      double least = e / (e + gamma * (1 - e));
      double most = e / (e + (1 - e) / gamma);
      // The share of large U is the one that makes the two chances average to the propensity.
      boolean large = 2 * normalCdf(-Math.abs(z)) * (most - least) < most - e;
      boolean treated = study.draws.uniform() < (large ? least : most);
      study.covariates(row, x);
      study.outcomes(row, treated, e, linear + u, linear + u + effect * (randomEffect ? u : 1));
    }
    return study.table("Jin, Ren and Candès, sections 3.3 and 5.4");
  }

  /**
   * Yin, Shi, Wang and Blei, sections 5.1 and 5.2. The outcome that is not observed is drawn by
   * their rejection sampler, from a tilt of its law among those who do show it.
   *
   * @param heteroscedastic whether each unit's noise has a spread from 0.5 to 1.5, and not 1
   * @param bothOutcomes whether Y(0) is that of section 5.2, and not 0
   * @param tilt relative weights on equally likely slices of that law, from its lowest values to
   *     its highest; null for the paper's, which favours both tails as much as gamma allows
   */
  public static Table yinShiWangBlei(
      int n,
      int covariates,
      double gamma,
      boolean heteroscedastic,
      boolean bothOutcomes,
      double[] tilt,
      long seed) {
    Check.GAMMA.argument("gamma", gamma);
    double[] ratios = tilt == null ? null : ratios(tilt, gamma);
    Simulate study = start(n, Check.atLeast("covariates", covariates, 3), seed);
    double[] x = new double[covariates];
    for (int row = 0; row < n; row++) {
      Arrays.setAll(x, j -> study.draws.uniform());
      double spread = heteroscedastic ? 0.5 + study.draws.uniform() : 1;
      double propensity = (1 + beta24(1 - x[0])) / 4;
      boolean treated = study.draws.uniform() < propensity;
      double observed = spread * study.draws.normal();
      double missing = spread * study.tilted(gamma, ratios);
      double mean = step(x[0], 5) * step(x[1], 5);
      double y0 =
          mean + 10 * StrictMath.sin(x[2]) * logistic(5 * x[2]) + (treated ? missing : observed);
      study.covariates(row, x);
      study.outcomes(
          row, treated, propensity, bothOutcomes ? y0 : 0, mean + (treated ? observed : missing));
    }
    return study.table("Yin, Shi, Wang and Blei, sections 5.1 and 5.2");
  }

  private static double[] ratios(double[] tilt, double gamma) {
    double mean = Arrays.stream(Check.POSITIVE.arguments("tilt", tilt)).average().orElseThrow();
    double[] ratios = Arrays.stream(tilt).map(weight -> weight / mean).toArray();
    double needed =
        Arrays.stream(ratios).map(ratio -> Math.max(ratio, 1 / ratio)).max().orElseThrow();
    if (needed > gamma * (1 + 1e-9)) {
      throw Refusal.of(
          "tilt departs from its mean by a factor of ",
          needed,
          ", but gamma is ",
          gamma,
          ". Raise gamma or flatten the tilt.");
    }
    return ratios;
  }

  private double tilted(double gamma, double[] ratios) {
    while (true) {
      Parallel.checkInterrupt();
      double z = draws.normal();
      double rank = normalCdf(z);
      double ratio =
          ratios != null
              ? ratios[Math.min(ratios.length - 1, (int) (rank * ratios.length))]
              : 2 * Math.min(rank, 1 - rank) < 1 / (1 + gamma) ? gamma : 1 / gamma;
      if (draws.uniform() * gamma < ratio) {
        return z;
      }
    }
  }

  /**
   * Wang, Li and Yu, section 5.1: a trial of clusters of 10 to 50 people, with a cluster number,
   * its {@code size} and covariates {@code r1} and {@code r2}, and people's {@code x1} and {@code
   * x2}.
   */
  public static Table wangLiYu(int clusters, long seed) {
    Capacity.require(
        30L * Check.atLeast("clusters", clusters, 1),
        0,
        "The simulated study",
        "Simulate fewer clusters.");
    Draws draws = new Draws(seed, "simulation");
    int[] sizes = new int[clusters];
    Arrays.setAll(sizes, cluster -> 10 + draws.below(41));
    Simulate study = new Simulate(Arrays.stream(sizes).asLongStream().sum(), 6, draws);
    for (int cluster = 0, row = 0; cluster < clusters; row += sizes[cluster++]) {
      study.cluster(cluster + 1, row, sizes[cluster]);
    }
    return study.table("Wang, Li and Yu, section 5.1");
  }

  private void cluster(int label, int first, int size) {
    double r1 = size / 10.0 + draws.normal();
    double r2 = draws.uniform() < logistic(r1 / 2) ? 1 : 0;
    double intercept = 0.5 * draws.normal();
    boolean treated = draws.uniform() < 0.5;
    double[] x1 = new double[size];
    Arrays.setAll(x1, member -> draws.uniform() < 0.3 + 0.4 * r2 ? 1 : 0);
    double centre = (r1 > 0 ? 1 : -1) * Arrays.stream(x1).sum() / size;
    for (int member = 0; member < size; member++) {
      int row = first + member;
      double x2 = centre + draws.normal();
      double shared =
          StrictMath.sin(r1) * (2 * r2 - 1) + Math.abs(x1[member] * x2) + draws.normal();
      put("cluster", row, label);
      put("size", row, size);
      put("r1", row, r1);
      put("r2", row, r2);
      covariates(row, new double[] {x1[member], x2});
      outcomes(row, treated, 0.5, shared + intercept, shared + size / 50.0);
    }
  }

  private static Simulate start(int n, int covariates, long seed) {
    return new Simulate(Check.atLeast("n", n, 1), covariates, new Draws(seed, "simulation"));
  }

  private void covariates(int row, double[] x) {
    for (int j = 0; j < x.length; j++) {
      put("x" + (j + 1), row, x[j]);
    }
  }

  private void outcomes(int row, boolean treated, double propensity, double y0, double y1) {
    Parallel.checkInterrupt();
    put("treated", row, treated ? 1 : 0);
    put("y", row, treated ? y1 : y0);
    put("propensity", row, propensity);
    put("y0", row, y0);
    put("y1", row, y1);
  }

  private void put(String name, int row, double value) {
    columns.computeIfAbsent(name, unused -> new double[rows])[row] = value;
  }

  private Table table(String source) {
    Map<String, Column> table = new LinkedHashMap<>();
    columns.forEach((name, values) -> table.put(name, Column.of(values)));
    return new Table(
        new Answer(
            table,
            "These rows are simulated as in " + source + "; keep y0 and y1 away from the models."));
  }

  private static double normalCdf(double z) {
    return Erfc.value(-z / Math.sqrt(2)) / 2;
  }

  private static double logistic(double value) {
    return 1 / (1 + StrictMath.exp(-value));
  }

  private static double step(double x, double steepness) {
    return 2 * logistic(steepness * (x - 0.5));
  }

  /** The distribution function of Beta(2, 4). */
  private static double beta24(double x) {
    double rest = (1 - x) * (1 - x);
    return 1 - rest * rest * (1 + 4 * x);
  }
}
