package org.causalband.bridge;

import org.causalband.Analysis;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.InputException;
import org.causalband.Plan;
import org.causalband.Query;
import org.causalband.Table;
import org.causalband.internal.Storage;
import org.causalband.internal.workflow.ModelHost;

/** The questions that a calibration and a fit both answer. */
final class Questions {
  private final Request request;
  private final Arguments given;
  private final ModelHost host;
  private final Storage storage;

  Questions(Request request, ModelHost host, Storage storage) {
    this.request = request;
    given = request.arguments;
    this.host = host;
    this.storage = storage;
  }

  Table answer(String operation) {
    return switch (operation) {
      case "predict_outcome" -> {
        Arm arm = Settings.arm(given);
        Query query = intervalQuery("min_alpha");
        yield analysis().predictOutcome(arm, query);
      }
      case "predict_effect" -> {
        Query query = intervalQuery("min_alpha");
        yield analysis().predictEffect(query);
      }
      case "sensitivity_curve" -> {
        Query query = intervalQuery("margin");
        yield analysis().sensitivityCurve(query);
      }
      case "gamma_values" -> {
        Query query = Settings.query(given, "direction", "margin", "alpha", "method");
        yield analysis().gammaValues(query);
      }
      case "p_values" -> {
        Query query = Settings.query(given, "direction", "margin", "gamma", "method");
        yield analysis().pValues(query);
      }
      case "select_units" -> {
        Query query =
            Settings.query(given, "fdr", "direction", "margin", "gamma", "pruning", "seed");
        yield analysis().selectUnits(query);
      }
      default -> throw new IllegalStateException("Unknown operation " + operation);
    };
  }

  private Query intervalQuery(String extra) {
    return Settings.query(given, "population", "alpha", "gamma", "side", "method", extra);
  }

  private Analysis analysis() {
    return units().into(storage);
  }

  private Analysis units() {
    if (request.target instanceof Plan plan) {
      return request.has("units") ? plan.on(request.frame("units"), host) : plan.ownRows(host);
    }
    if (!request.has("units")) {
      throw new InputException(
          "A calibration needs units to judge. Pass a prediction frame of rows that are not in"
              + " it.");
    }
    return ((Calibration) request.target).on(request.frame("units"));
  }
}
