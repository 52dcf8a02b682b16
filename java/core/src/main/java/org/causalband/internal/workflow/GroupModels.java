package org.causalband.internal.workflow;

import java.util.function.Function;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Labels;
import org.causalband.internal.inference.Batches;

/**
 * A model for each group, trained on that group's rows alone (Wang, Li and Yu's subgroup method).
 */
final class GroupModels implements Model {
  private final Training training;
  private final Labels groups;
  private final int[][] places;
  // Null for a group without training rows.
  final Model[] models;

  GroupModels(Training training, Function<Training, Model> fit) {
    this.training = training;
    groups = training.design().sample.group;
    places =
        Rows.partition(
            Rows.all(training.rows().length),
            groups.count(),
            i -> groups.codes()[training.rows()[i]]);
    models = new Model[places.length];
    for (int group = 0; group < models.length; group++) {
      models[group] =
          places[group].length == 0
              ? null
              : fit.apply(
                  training.part(
                      SavedNames.inGroup(training.name(), groups.levels().get(group)),
                      places[group]));
    }
  }

  @Override
  public double[][] predict(ModelHost host, PredictionRows cohort, int[] rows) {
    int[] codes = cohort.isNew ? Batches.groups(cohort.input, groups) : groups.codes();
    int[][] asked = Rows.partition(Rows.all(rows.length), models.length, i -> codes[rows[i]]);
    double[][] predicted = training.outputs(rows.length);
    for (int group = 0; group < models.length; group++) {
      if (asked[group].length > 0 && models[group] == null) {
        throw Refusal.of(
            "The "
                + training.name()
                + " has no rows of group "
                + Text.quote(groups.levels().get(group)),
            " to train on. Merge that group with another, or switch train_by_group off.");
      }
      if (asked[group].length > 0) {
        Training.put(
            models[group].predict(host, cohort, Rows.take(rows, asked[group])),
            asked[group],
            predicted);
      }
    }
    return predicted;
  }

  @Override
  public double[][] heldOut(ModelHost host) {
    double[][] held = training.outputs(training.rows().length);
    for (int group = 0; group < models.length; group++) {
      if (models[group] != null) {
        Training.put(models[group].heldOut(host), places[group], held);
      }
    }
    return held;
  }
}
