package org.causalband.internal.calibration;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.PredictionFrame;
import org.causalband.Side;
import org.causalband.internal.Check;
import org.causalband.internal.Parallel;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.IdIndex;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;
import org.causalband.internal.data.Outcome;
import org.causalband.internal.data.Predictions;
import org.causalband.internal.data.Treatment;

/** A checked, private copy of calibration rows. Each row keeps only its own arm's predictions. */
public final class CalibrationRows {

  public final int size;
  // Null for interval outcomes, which have no arms.
  public final Treatment treatment;
  public final byte[] arms;
  final Predictions[] predictions;
  public final double[] y;
  public final double[] propensity;
  public final double[] shift;
  public final Labels group;
  public final Labels cluster;
  public final Column id;
  public final Labels fold;
  final double[] lo;
  final double[] hi;
  final double[] scale;
  // Null if every row has mass 1.
  final double[] mass;
  final CalibrationOptions options;
  private IdIndex ids;
  private IdIndex clusters;

  /** Reads rows with an observed outcome. */
  public CalibrationRows(Input input, CalibrationOptions options) {
    this.options = options;
    size = input.size();
    treatment = Treatment.of(input, options.treatedLevel().orElse(null));
    arms = treatment.read(input, false);
    predictions = new Predictions[2];
    for (Arm arm : Arm.values()) {
      predictions[arm.ordinal()] =
          Predictions.find(arm, name -> given(input, name, arm), options.score().orElse(null));
    }
    boolean means = Arrays.stream(predictions).allMatch(p -> Objects.equals(p.lo(), p.hi()));
    double[][] copies = Parallel.allocate(means ? 3 : 4, size);
    y = input.copy("y", Check.FINITE, copies[0]);
    require(Outcome.of(options), input, y);
    propensity = input.copy("propensity", Check.PROBABILITY, copies[1]);
    lo = ownArm(input, Predictions::lo, Check.FINITE, copies[2]);
    hi = means ? lo : ownArm(input, Predictions::hi, Check.FINITE, copies[3]);
    boolean scaled = Arrays.stream(predictions).anyMatch(p -> p.scale() != null);
    scale = scaled ? ownArm(input, Predictions::scale, Check.POSITIVE, new double[size]) : null;
    shift = input.has("shift") ? input.values("shift", Check.WEIGHT) : null;
    group = input.labels("group");
    cluster = input.labels("cluster");
    id = input.has("id") ? input.complete("id").copy() : null;
    fold = options.resampling().hasFolds() ? Labels.of(input.complete("fold")) : null;
    if (cluster != null) {
      Clusters.requireOneArm(input, cluster, arms);
      if (fold != null) {
        Clusters.requireConstant(
            input, "fold", cluster.members(), "folds must keep clusters whole");
      }
    }
    mass = cluster == null ? shift : Clusters.spread(cluster, group, shift);
  }

  /**
   * Reads rows whose outcome is an interval, as one arm without weights. With y at 0 and the
   * predictions measured from the interval's ends, the usual score is Lei and Candès's.
   */
  public CalibrationRows(Input input, Side side) {
    options = CalibrationOptions.withDefaults();
    size = input.size();
    treatment = null;
    arms = new byte[size];
    y = new double[size];
    propensity = new double[size];
    Predictions names =
        new Predictions(
            side.hasLower() ? "lo" : null,
            side.hasUpper() ? "hi" : null,
            input.has("scale") ? "scale" : null);
    predictions = new Predictions[] {names, names};
    lo = side.hasLower() ? from(input, "lo", "lower") : y;
    hi = side.hasUpper() ? from(input, "hi", "upper") : y;
    scale = input.has("scale") ? input.values("scale", Check.POSITIVE) : null;
    shift = input.has("shift") ? input.values("shift", Check.WEIGHT) : null;
    group = input.labels("group");
    cluster = input.labels("cluster");
    id = input.has("id") ? input.complete("id").copy() : null;
    fold = null;
    mass = cluster == null ? shift : Clusters.spread(cluster, group, shift);
  }

  private static double[] from(Input input, String prediction, String end) {
    double[] values = input.values(prediction, Check.FINITE);
    double[] ends = input.values(end, Check.NUMBER);
    Arrays.setAll(values, row -> values[row] - ends[row]);
    return values;
  }

  private static void require(Outcome outcome, Input input, double[] y) {
    for (int row = 0; outcome.isRestricted() && row < y.length; row++) {
      if (!outcome.allows(y[row])) {
        throw input.bad("y", row, outcome.rule());
      }
    }
  }

  private boolean given(Input input, String name, Arm arm) {
    Column column = input.optional(name);
    return column != null
        && IntStream.range(0, size)
            .anyMatch(row -> arms[row] == arm.ordinal() && !column.isMissing(row));
  }

  /** Takes each row's value from its own arm's column; 1 if that arm has none. */
  private double[] ownArm(
      Input input, Function<Predictions, String> column, Check check, double[] values) {
    String[] names = {column.apply(predictions[0]), column.apply(predictions[1])};
    Parallel.withSpares(
        size,
        2,
        (from, count, blocks) -> {
          int treated = Rows.count(arms, 1, from, from + count);
          for (int arm = 0; arm < 2; arm++) {
            if (names[arm] == null) {
              Arrays.fill(blocks[arm], 1);
            } else {
              input.numbers(names[arm]).copyTo(blocks[arm], from, count);
            }
          }
          int own = treated == count ? 1 : 0;
          if (treated > 0 && treated < count) {
            merge(blocks[0], blocks[1], from, count);
          }
          int bad = check.firstBad(blocks[own], count, blocks[1 - own]);
          if (bad >= 0) {
            throw input.bad(names[arms[from + bad]], from + bad, check);
          }
          System.arraycopy(blocks[own], 0, values, from, count);
        });
    return values;
  }

  /** Puts treated rows' values among the controls'. Arms come in no order, so masks do it. */
  private void merge(double[] control, double[] treated, int from, int count) {
    for (int i = 0; i < count; i++) {
      long bits = Double.doubleToRawLongBits(control[i]);
      long change = bits ^ Double.doubleToRawLongBits(treated[i]);
      control[i] = Double.longBitsToDouble(bits ^ (change & -arms[from + i]));
    }
  }

  public boolean hasUnitMass() {
    return mass == null;
  }

  public double mass(int row) {
    return mass == null ? 1 : mass[row];
  }

  /** The row's mass times the odds of the other arm. */
  public double odds(Arm arm, int row) {
    return mass(row) * Arms.odds(arm, Arms.clip(options, propensity[row]));
  }

  /** A sentence on an id that several rows share without being in a cluster; or null. */
  public String repeatedId() {
    String label = id == null || cluster != null ? null : ids().repeated();
    return label == null
        ? null
        : "Several rows have the id "
            + Text.quote(label)
            + ", but rows must be independent. Keep one row for each unit, or give the id as"
            + " 'cluster' too.";
  }

  /** Whether no fold has two rows, or two clusters, of one arm. */
  boolean hasOneDrawInEachFold() {
    int[] drawOf = new int[2 * fold.count()];
    for (int row = 0; row < size; row++) {
      int at = 2 * fold.codes()[row] + arms[row];
      int draw = 1 + (cluster == null ? row : cluster.codes()[row]);
      if (drawOf[at] != 0 && drawOf[at] != draw) {
        return false;
      }
      drawOf[at] = draw;
    }
    return true;
  }

  /** The rows' ids, which they must have. */
  public synchronized IdIndex ids() {
    if (ids == null) {
      ids = new IdIndex(id, arms);
    }
    return ids;
  }

  /** The same for their clusters' labels. */
  public synchronized IdIndex clusters() {
    if (clusters == null) {
      clusters = new IdIndex(cluster.column(), arms);
    }
    return clusters;
  }

  /** Whether some cluster has several rows. */
  public boolean isClustered() {
    return cluster != null && cluster.count() < size;
  }

  /** A frame that reads back as this sample. It shares this sample's arrays. */
  public PredictionFrame frame() {
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("y", Column.of(y));
    columns.put("treated", treatment.column(arms));
    columns.put("propensity", Column.of(propensity));
    for (int arm = 0; arm < 2; arm++) {
      putArm(columns, predictions[arm].lo(), lo, arm);
      putArm(columns, predictions[arm].hi(), hi, arm);
      putArm(columns, predictions[arm].scale(), scale, arm);
    }
    columns.put("shift", shift == null ? null : Column.of(shift));
    columns.put("group", group == null ? null : group.column());
    columns.put("cluster", cluster == null ? null : cluster.column());
    columns.put("fold", fold == null ? null : fold.column());
    // Hosts do not look for equal ids, and a saved dictionary must not repeat a label.
    boolean repeats = id != null && id.type() == Column.Type.TEXT && ids().repeated() != null;
    columns.put("id", repeats ? Labels.of(id).column() : id);
    columns.values().removeIf(Objects::isNull);
    return Input.of(columns, size, Input.CALIBRATION).frame();
  }

  private void putArm(Map<String, Column> columns, String name, double[] values, int arm) {
    if (name != null && !columns.containsKey(name)) {
      double[] own = new double[size];
      Arrays.setAll(own, row -> arms[row] == arm ? values[row] : Double.NaN);
      columns.put(name, Column.of(own));
    }
  }
}
