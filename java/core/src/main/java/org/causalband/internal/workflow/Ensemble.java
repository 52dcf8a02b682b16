package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.causalband.Column;
import org.causalband.internal.data.Answer;

/**
 * Several learners' models, weighted by how well each predicts training rows that it did not see.
 */
final class Ensemble implements Model {
  private static final int FEW_DRAWS = 20;

  private final Training training;
  // The outcomes' range, if members are kept within it; else null.
  private final DoubleSummaryStatistics range;
  private final List<ModelSpec> members;
  // An ensemble whose weights this one takes over; or null.
  private final Ensemble leader;
  // Not under a lock, which would be held while the host fits.
  private volatile Stack stack;

  Ensemble(Training training, Ensemble leader) {
    this.training = training;
    this.leader = leader;
    range =
        training.outcome() && training.draws().length < FEW_DRAWS
            ? Arrays.stream(training.y()).summaryStatistics()
            : null;
    members =
        IntStream.range(0, training.learners().size())
            .mapToObj(learner -> new ModelSpec(training, learner))
            .toList();
  }

  String name() {
    return training.name();
  }

  Stack stack(ModelHost host) {
    if (stack == null) {
      stack =
          leader != null
              ? leader.stack(host)
              : Stack.of(
                  training, members.stream().map(member -> tamed(member.heldOut(host))).toList());
    }
    return stack;
  }

  @Override
  public double[][] predict(ModelHost host, PredictionRows cohort, int[] rows) {
    return stack(host)
        .combine(
            member -> tamed(members.get(member).predict(host, cohort, rows)),
            training.outputs(rows.length));
  }

  @Override
  public double[][] heldOut(ModelHost host) {
    return stack(host)
        .combine(
            member -> tamed(members.get(member).heldOut(host)),
            training.outputs(training.rows().length));
  }

  /**
   * A handful of clusters cannot show, held out, that a member will extrapolate wildly to the next.
   */
  private double[][] tamed(double[][] predicted) {
    return range == null
        ? predicted
        : Stream.of(predicted)
            .map(
                output ->
                    Arrays.stream(output)
                        .map(value -> Math.max(range.getMin(), Math.min(range.getMax(), value)))
                        .toArray())
            .toArray(double[][]::new);
  }

  /** A row for each member of each ensemble. */
  static Answer weights(List<Ensemble> ensembles, ModelHost host) {
    List<String> names = new ArrayList<>();
    IntStream.Builder learners = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    for (Ensemble ensemble : ensembles) {
      Stack stack = ensemble.stack(host);
      for (int member = 0; member < stack.members(); member++) {
        names.add(ensemble.name());
        learners.add(member + 1);
        weights.add(stack.weights()[member]);
      }
    }
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("model", Column.of(names.toArray(String[]::new)));
    columns.put("learner", Column.of(learners.build().toArray()));
    columns.put("weight", Column.of(weights.build().toArray()));
    return new Answer(columns, "These weights describe the models and guarantee nothing.");
  }
}
