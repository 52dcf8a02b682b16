package org.causalband;

/** How a whole cluster's outcome is predicted. */
public enum ClusterModel {
  /** From the means of its members' covariates, and its size. */
  SUMMARIES,
  /** By pooling predictions for its members. */
  MEMBERS
}
