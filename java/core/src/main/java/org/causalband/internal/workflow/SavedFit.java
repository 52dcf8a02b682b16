package org.causalband.internal.workflow;

import org.causalband.internal.Refusal;

/** The version of the fits that R and Python save, and the checks on one that is loaded. */
public final class SavedFit {
  /** Fits that release 0.1.0 saved have no version, and count as 0. */
  public static final int VERSION = 1;

  private SavedFit() {}

  public static void requireReadable(int version) {
    if (version > VERSION) {
      throw Refusal.of(
              "This fit was saved in version ",
              version,
              " of the format, which is newer than this causalband reads (",
              VERSION,
              "). Upgrade causalband.")
          .as(Refusal.Code.SAVED_FIT);
    }
  }

  /** Each model is checked too, when it is used; see {@link Task#fingerprint}. */
  public static void requireSameSplit(String fingerprint, FittedWorkflow replayed) {
    if (!fingerprint.equals(String.valueOf(replayed.fingerprint()))) {
      throw Refusal.of(
              "This saved fit's data no longer give the split that its models were fitted on, so"
                  + " its results would be wrong. Fit it again.")
          .as(Refusal.Code.SAVED_FIT);
    }
  }
}
