package org.causalband.internal.workflow;

import org.causalband.Arm;
import org.causalband.Query;
import org.causalband.internal.Text;

/**
 * The names that saved fits and seeds depend on. Hosts keep each model under its name, and every
 * split and model is seeded by one. They read as English, but are keys: never reword one.
 */
final class SavedNames {
  static final String SPLIT = "split";
  static final String CROSS_FIT = "cross-fit";
  static final String BENCHMARK = "benchmark";
  static final String NESTED = "nested";
  static final String NESTED_HALVES = "nested halves";
  static final String NESTED_STAGE = "nested first stage";

  static final String TRIALS = "trials";

  private SavedNames() {}

  /** A member of an ensemble. The first has the name that it would have alone. */
  static String member(String model, int learner) {
    return learner == 0 ? model : model + ", learner " + (learner + 1);
  }

  static String trial(String model, int fold, int folds) {
    return model + ", trial " + (fold + 1) + " of " + folds;
  }

  static String inGroup(String model, String group) {
    return model + " in group '" + group + "'";
  }

  /** The end of a model's name, such as " (fold 2 of 10)". */
  static String title(String stage, int fold, int folds) {
    String part =
        folds > 1 ? "fold " + (fold + 1) + " of " + folds : stage.isEmpty() ? "training fold" : "";
    return " (" + stage + (stage.isEmpty() || part.isEmpty() ? "" : ", ") + part + ")";
  }

  static String turn(int turn, int turns) {
    return "cross-fit " + (turn + 1) + " of " + turns;
  }

  static String outerFold(int fold, int folds) {
    return "outer " + turn(fold, folds);
  }

  static String outcomeModel(Arm arm, String title) {
    return (arm == Arm.TREATED ? "treated" : "control") + " outcome model" + title;
  }

  /** The propensity model; {@code without} names the covariates that it leaves out, or is null. */
  static String propensityModel(String without, String title) {
    return "propensity model" + (without == null ? "" : " without '" + without + "'") + title;
  }

  static String shiftModel(String title) {
    return "density ratio model" + title;
  }

  static String endModel(String end, Query at) {
    return String.format(
        "nested %s end model (alpha %s, gamma %s, side %s, %s)",
        end, at.alphas().get(0), at.gammas().get(0), Text.name(at.side()), Text.name(at.method()));
  }
}
