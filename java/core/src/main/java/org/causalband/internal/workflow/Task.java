package org.causalband.internal.workflow;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.causalband.Aggregate;
import org.causalband.Column;
import org.causalband.Learner;
import org.causalband.PredictionFrame;
import org.causalband.internal.Draws;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Labels;

/**
 * One step of a {@link FittedWorkflow}: predict these rows with this model, fitting it first if the
 * host does not have it yet. The arrays belong to the plan and must not be changed.
 *
 * @param model the name to keep the model under
 * @param outcome whether the outcome learner fits it, and not the propensity learner
 * @param learner the learner's place in its role's list
 * @param groups each training row's cluster, if the model sees several rows of one; else null
 * @param without the covariate set to leave out, by position; -1 for none
 * @param train the rows to fit on; those past the study's last are the target population's
 * @param y what to fit to, one for each training row, or cluster if they are pooled
 * @param newUnits whether {@code predict} counts the call's units and not the study's rows
 */
public record Task(
    String model,
    Use use,
    boolean outcome,
    int learner,
    Learner.Goal goal,
    int without,
    Covariates train,
    double[] y,
    boolean newUnits,
    Covariates predict,
    int[] groups) {
  /** What becomes of the model, and how it predicts. */
  public enum Use {
    /** The host keeps the model. */
    KEPT,
    /** The model is needed for these rows only, so the host keeps just the predictions. */
    TRIAL,
    /** The host keeps the forest, and predicts each training row by the trees that left it out. */
    OUT_OF_BAG
  }

  /**
   * Rows of covariates.
   *
   * @param clusters null; or each row's cluster, counted from 0 in order of first appearance, if
   *     the model is to see {@link Task#summaries} in place of the rows
   */
  public record Covariates(int[] rows, int[] clusters) {}

  /**
   * Each cluster's mean of each numeric column, and last its {@code cluster_size}.
   *
   * @param skipMissing whether a mean is of the members that have a value; in fits that 0.1.0 saved
   *     one missing value makes it missing
   */
  public static Answer summaries(PredictionFrame covariates, Column clusters, boolean skipMissing) {
    int[][] members = Labels.of(clusters).members();
    Map<String, Column> columns = new LinkedHashMap<>();
    covariates
        .columns()
        .forEach(
            (name, column) ->
                columns.put(
                    name,
                    Column.of(
                        Clusters.pool(
                            column,
                            skipMissing ? present(column, members) : members,
                            Aggregate.MEAN))));
    columns.put(
        "cluster_size", Column.of(Rows.map(Rows.all(members.length), c -> members[c].length)));
    return new Answer(columns, "These are covariates; nothing is guaranteed.");
  }

  private static int[][] present(Column column, int[][] members) {
    return Arrays.stream(members)
        .map(
            rows -> {
              int[] present = Rows.filter(rows, row -> !column.isMissing(row));
              return present.length == 0 ? rows : present;
            })
        .toArray(int[][]::new);
  }

  /**
   * Stands for the training rows, the target and the quantile levels. A host keeps it with the
   * model, and does not use a kept model under another.
   */
  public String fingerprint() {
    long hash = Draws.mix(Text.name(goal.target()).hashCode());
    for (double level : goal.quantiles()) {
      hash = Draws.mix(hash + Double.doubleToLongBits(level));
    }
    for (int[] values : Arrays.asList(train.rows(), train.clusters())) {
      hash = Draws.mix(hash + (values == null ? -1 : values.length));
      for (int i = 0; values != null && i < values.length; i++) {
        hash = Draws.mix(hash + values[i]);
      }
    }
    return Long.toHexString(hash);
  }

  /** The refusal for a kept model whose fingerprint is not this task's. */
  public Refusal staleModel() {
    return Refusal.of(
            "This fit's "
                + model
                + " was fitted on other rows, or for other quantile levels, than the fit now needs,"
                + " so its results would be wrong. Fit it again.")
        .as(Refusal.Code.SAVED_FIT);
  }
}
