package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.List;
import org.causalband.Column;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.IdIndex;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.MissingCodes;
import org.causalband.internal.inference.Batches;

/** Checks that new units go with a fit, before any model runs. */
final class NewUnitChecks {
  private NewUnitChecks() {}

  /** Throws, or returns warnings. */
  static List<String> run(Design design, Input units) {
    List<String> warnings = new ArrayList<>(againstTheStudy(design, units));
    if (units.has("y") && units.size() >= MissingCodes.LEAST_UNITS) {
      warnings.addAll(MissingCodes.warnings("The units' outcome", units.column("y")));
    }
    return warnings;
  }

  private static List<String> againstTheStudy(Design design, Input units) {
    CalibrationRows study = design.sample;
    refuse(units, "propensity", design.propensity == Assumptions.Propensity.FITTED, "fits its own");
    boolean shifted = study.shift != null && design.survey == null;
    refuse(units, "shift", !shifted, "was given none");
    refuse(units, "weights", design.survey == null, "was given none");
    refuse(units, "group", study.group == null, "was given none");
    if (units.size() == 0) {
      return List.of();
    }
    require(units, "propensity", design.propensity == Assumptions.Propensity.GIVEN);
    require(units, "shift", shifted);
    require(units, "group", study.group != null);
    if (study.group != null) {
      Batches.groups(units, study.group);
    }
    List<String> ids = shared(study.id, units, "id");
    if (!ids.isEmpty()) {
      throw Refusal.of(
          "Column 'id' of the units has " + Text.some(ids) + ", also found in the study. For the",
          " study's own rows, call without units: they are then cross-fitted.");
    }
    List<String> clusters =
        shared(study.cluster == null ? null : study.cluster.column(), units, "cluster");
    return clusters.isEmpty()
        ? List.of()
        : List.of(
            "The units share the cluster labels "
                + Text.some(clusters)
                + " with the study, but the guarantee is for new clusters. For the study's own,"
                + " call without units; if these are new, relabel them.");
  }

  private static List<String> shared(Column seen, Input units, String name) {
    return seen == null || !units.has(name)
        ? List.of()
        : new IdIndex(seen, new byte[seen.size()]).among(units.complete(name), row -> true, null);
  }

  private static void refuse(Input units, String name, boolean unwanted, String because) {
    if (unwanted && units.has(name)) {
      throw Refusal.of(
          "'" + name + "' was given for the units, but the fit " + because,
          ". Leave it out, or give it for the study too.");
    }
  }

  private static void require(Input units, String name, boolean needed) {
    if (needed && !units.has(name)) {
      throw Refusal.of(
          "The fit was given a '"
              + name
              + "' for each row, so the units need theirs too. Give it.");
    }
  }
}
