package org.causalband.internal.workflow;

import java.util.List;
import org.causalband.internal.data.Covariates;

/**
 * What a workflow has to know of its host's data and learners.
 *
 * @param targetRows the number of rows that the host has from a target population
 * @param hasQuantiles false if the host knows that its outcome learners predict only a mean
 * @param outcome the outcome learners; several make an ensemble
 * @param propensity the same for the propensity
 * @param covariates how the host's covariates were read
 */
public record HostSetup(
    int targetRows,
    boolean hasQuantiles,
    List<Bagging> outcome,
    List<Bagging> propensity,
    Covariates covariates) {
  /** What a learner can leave out of each of its trees. */
  public enum Bagging {
    NOTHING,
    ROWS,
    CLUSTERS;

    boolean leavesOut(boolean clustered) {
      return this == CLUSTERS || (this == ROWS && !clustered);
    }
  }
}
