package org.causalband.internal.workflow;

/**
 * What a workflow has to know of its host's data and learners.
 *
 * @param targetRows the number of rows that the host has from a target population
 * @param hasQuantiles false if the host knows that its outcome learner predicts only a mean
 */
public record HostSetup(int targetRows, boolean hasQuantiles) {}
