package org.causalband;

import java.util.LinkedHashMap;
import java.util.Map;
import org.causalband.internal.Rows;

/**
 * Raw data for a workflow: the study to fit on, or new units. Each {@code with} method returns a
 * copy, which is still a view of the caller's arrays.
 */
public final class Study {
  final double[][] x;
  final double[][] target;
  private final Map<String, Column> columns;

  private Study(double[][] x, double[][] target, Map<String, Column> columns) {
    this.x = x;
    this.target = target;
    this.columns = columns;
  }

  /** Units with these covariates, one row each. */
  public static Study of(double[][] x) {
    return new Study(x, new double[0][], Map.of());
  }

  /** The outcome and the treatment as 0 or 1; both NaN for a new unit that has neither. */
  public Study withOutcome(double[] y, double[] treated) {
    return with("y", Column.of(y)).with("treated", Column.of(treated));
  }

  /** The outcome and the treatment. */
  public Study withOutcome(double[] y, boolean[] treated) {
    return with("y", Column.of(y)).with("treated", Column.of(treated));
  }

  /** A trial's constant probability of treatment; new units inherit it. */
  public Study withPropensity(double propensity) {
    return withPropensity(Rows.filled(x.length, propensity));
  }

  /**
   * Each row's known probability of being treated, given its covariates. New units then need theirs
   * too.
   */
  public Study withPropensity(double[] propensity) {
    return with("propensity", Column.of(propensity));
  }

  /** The clusters that treatment was assigned to. */
  public Study withCluster(String... cluster) {
    return with("cluster", Column.of(cluster));
  }

  /** Groups, within each of which the guarantee then holds. */
  public Study withGroup(String... group) {
    return with("group", Column.of(group));
  }

  /**
   * Survey weights: how many people of a population each row stands for. The guarantee is then over
   * that population, for the study's own rows too. New units without weights get the study's
   * largest.
   */
  public Study withWeights(double... weights) {
    return with("weights", Column.of(weights));
  }

  /** The covariates of a sample from a target population, to fit a density ratio from. */
  public Study withTarget(double[][] target) {
    return new Study(x, target, columns);
  }

  /**
   * Any column by name: {@code id}; {@code shift}, a known density ratio; or {@code split}, which
   * holds "train" and "calibration" for a split and fold labels for CV+.
   */
  public Study with(String name, Column column) {
    Map<String, Column> more = new LinkedHashMap<>(columns);
    more.put(name, column);
    return new Study(x, target, more);
  }

  PredictionFrame frame() {
    return new PredictionFrame(columns, x.length);
  }
}
