package org.causalband;

/** How rows are shared between fitting and calibrating. */
public enum Resampling {
  /** Some rows fit the models and the others calibrate them. */
  SPLIT,
  /** Each fold is calibrated with models fitted on the other folds. */
  CV_PLUS,
  /** Each row, or cluster, is a fold of its own. */
  JACKKNIFE_PLUS
}
