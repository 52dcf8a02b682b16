package org.causalband.internal.workflow;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Several learners' models, weighted by how well each predicts training rows that it did not see.
 */
final class Ensemble implements Model {
  private final Training training;
  private final List<ModelSpec> members;
  // An ensemble whose weights this one takes over; or null.
  private final Ensemble leader;
  // Not under a lock, which would be held while the host fits.
  private volatile Stack stack;

  Ensemble(Training training, Ensemble leader) {
    this.training = training;
    this.leader = leader;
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
              : Stack.of(training, members.stream().map(member -> member.heldOut(host)).toList());
    }
    return stack;
  }

  @Override
  public double[][] predict(ModelHost host, PredictionRows cohort, int[] rows) {
    return stack(host)
        .combine(
            member -> members.get(member).predict(host, cohort, rows),
            training.outputs(rows.length));
  }

  @Override
  public double[][] heldOut(ModelHost host) {
    return stack(host)
        .combine(
            member -> members.get(member).heldOut(host), training.outputs(training.rows().length));
  }
}
