package org.causalband;

/** How rows are shared between fitting and calibrating. */
public enum Resampling {
  /** Some rows fit the models and the others calibrate them. */
  SPLIT,
  /** Each fold is calibrated with models fitted on the other folds. */
  CV_PLUS,
  /** Each row, or cluster, is a fold of its own. */
  JACKKNIFE_PLUS,
  /** One forest for each arm. Every row calibrates, predicted by the trees that left it out. */
  OUT_OF_BAG;

  /** Whether each fold has a model of its own, so that a unit has a prediction from each. */
  public boolean hasFolds() {
    return this == CV_PLUS || this == JACKKNIFE_PLUS;
  }
}
