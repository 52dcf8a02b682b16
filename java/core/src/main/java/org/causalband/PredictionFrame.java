package org.causalband;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/**
 * Outcomes, treatments and the predictions of models that were fitted on other rows.
 *
 * <p>Only the values that a call uses must be present, and columns with other names are ignored.
 * Like a {@link Column}, a frame is a view of the caller's arrays.
 *
 * <pre>{@code
 * PredictionFrame frame = PredictionFrame.builder()
 *     .y(y).treated(treated).propensity(0.5)
 *     .quantiles(Arm.CONTROL, lo0, hi0).quantiles(Arm.TREATED, lo1, hi1)
 *     .build();
 * }</pre>
 */
public final class PredictionFrame {
  private final Map<String, Column> columns;
  private final int size;

  PredictionFrame(Map<String, Column> columns, int size) {
    columns.forEach((name, column) -> requireSize(name, column, size));
    this.columns = Collections.unmodifiableMap(new LinkedHashMap<>(columns));
    this.size = size;
  }

  private static void requireSize(String name, Column column, int size) {
    if (column.size() != size) {
      throw Refusal.of(
          "Column '" + name + "' has " + Text.count(column.size(), "row"),
          ", but the others have " + Text.count(size),
          ". Give every column the same length, one value for each row; nothing is recycled.");
    }
  }

  /** Starts a frame. */
  public static Builder builder() {
    return new Builder();
  }

  /** The number of rows. */
  public int size() {
    return size;
  }

  /** The columns by name. */
  public Map<String, Column> columns() {
    return columns;
  }

  /** Collects columns. Not safe to share between threads. */
  public static final class Builder {
    private final Map<String, Column> columns = new LinkedHashMap<>();
    private Double propensity;
    private Column mean;
    private Column effect;
    private int rows = -1;

    private Builder() {}

    /** The observed outcome; NaN for a unit whose outcome is not observed. */
    public Builder y(double... y) {
      return column("y", Column.of(y));
    }

    /** The treatment. */
    public Builder treated(boolean... treated) {
      return column("treated", Column.of(treated));
    }

    /** The treatment as 0 or 1; NaN for a unit whose outcome is not observed. */
    public Builder treated(double... treated) {
      return column("treated", Column.of(treated));
    }

    /** Each row's probability of being treated, given its covariates, for the controls too. */
    public Builder propensity(double[] propensity) {
      this.propensity = null;
      return column("propensity", Column.of(propensity));
    }

    /** A trial's constant probability of treatment. */
    public Builder propensity(double propensity) {
      this.propensity = propensity;
      return this;
    }

    /** The predicted mean under an arm. */
    public Builder mean(Arm arm, double... mean) {
      return column("mu" + arm.ordinal(), Column.of(mean));
    }

    /**
     * The predicted mean whatever the treatment, E[Y given x], and the predicted effect, as causal
     * forests and double machine learning give them. With the propensity e, the arms' means are
     * {@code mean - e * effect} and {@code mean + (1 - e) * effect}.
     */
    public Builder meanAndEffect(double[] mean, double[] effect) {
      this.mean = Column.of(mean);
      this.effect = Column.of(effect);
      return this;
    }

    /** A low and a high predicted quantile under an arm. */
    public Builder quantiles(Arm arm, double[] lo, double[] hi) {
      return column("lo" + arm.ordinal(), Column.of(lo))
          .column("hi" + arm.ordinal(), Column.of(hi));
    }

    /**
     * How noisy each row's outcome is under an arm, such as a predicted standard deviation. Errors
     * are divided by it, so noisier units get wider intervals. It must be positive.
     */
    public Builder scale(Arm arm, double... scale) {
      return column("scale" + arm.ordinal(), Column.of(scale));
    }

    /**
     * Weights that carry the guarantee over to another population. Each is the density of the row's
     * covariates in that target population, divided by their density in the study.
     */
    public Builder shift(double... shift) {
      return column("shift", Column.of(shift));
    }

    /** Labels of groups, within each of which the guarantee then holds. */
    public Builder group(String... group) {
      return column("group", Column.of(group));
    }

    /** Labels of the clusters that treatment was assigned to. */
    public Builder cluster(String... cluster) {
      return column("cluster", Column.of(cluster));
    }

    /**
     * Identifiers, which are copied into results. Asking about a unit whose id is among the
     * calibration rows is an error.
     */
    public Builder id(String... id) {
      return column("id", Column.of(id));
    }

    /** Any column by name, such as {@code hi0} alone, or {@code fold} and {@code mu1_fold3}. */
    public Builder column(String name, Column column) {
      columns.put(Objects.requireNonNull(name), Objects.requireNonNull(column));
      return this;
    }

    /** The number of rows, which is otherwise that of the first column. */
    public Builder rows(int rows) {
      this.rows = rows;
      return this;
    }

    /**
     * The frame.
     *
     * @throws InputException if the columns differ in length
     */
    public PredictionFrame build() {
      int first = mean == null ? 0 : mean.size();
      int size =
          rows >= 0
              ? rows
              : columns.values().stream().mapToInt(Column::size).findFirst().orElse(first);
      Map<String, Column> all = new LinkedHashMap<>(columns);
      if (propensity != null) {
        all.put("propensity", Column.of(Rows.filled(size, propensity)));
      }
      if (mean != null) {
        putArmMeans(all, size);
      }
      return new PredictionFrame(all, size);
    }

    private void putArmMeans(Map<String, Column> all, int size) {
      Column chance = all.get("propensity");
      if (chance == null || chance.type() == Column.Type.TEXT) {
        throw new InputException(
            "pred_mean and pred_effect give each arm's mean only with the propensity. Give it, as"
                + " numbers.");
      }
      if (all.keySet().stream().anyMatch(name -> name.matches("(mu|lo|hi)[01].*"))) {
        throw new InputException(
            "pred_mean and pred_effect stand for both arms' predictions. Leave out the others.");
      }
      requireSize("propensity", chance, size);
      requireSize("pred_mean", mean, size);
      requireSize("pred_effect", effect, size);
      for (Arm arm : Arm.values()) {
        double[] means = new double[size];
        Arrays.setAll(
            means, i -> mean.number(i) + (arm.ordinal() - chance.number(i)) * effect.number(i));
        all.put("mu" + arm.ordinal(), Column.of(means));
      }
    }
  }
}
