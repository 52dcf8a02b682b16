package org.causalband.bridge;

import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.causalband.Analysis;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.CalibrationOptions;
import org.causalband.Conformal;
import org.causalband.InputException;
import org.causalband.ModelPlan;
import org.causalband.Plan;
import org.causalband.PredictionFrame;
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
        Query query = intervalQuery("min_alpha", "estimate");
        yield analysis().predictOutcome(arm, query);
      }
      case "predict_effect" -> {
        Query query = intervalQuery("min_alpha", "estimate", "correlation", "alpha_share");
        yield analysis().predictEffect(query);
      }
      case "sensitivity_curve" -> {
        Query query = intervalQuery("margin", "correlation", "alpha_share");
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
      case "average_effect" ->
          population(
              Conformal::averageEffect, Plan::averageEffect, ModelPlan::averageEffect, "gamma");
      case "share_affected" ->
          population(
              Conformal::shareAffected,
              Plan::shareAffected,
              ModelPlan::shareAffected,
              "direction",
              "margin",
              "gamma");
      default -> throw new IllegalStateException("Unknown operation " + operation);
    };
  }

  private interface OnFrame {
    Table ask(PredictionFrame frame, CalibrationOptions options, Query query);
  }

  private interface OnFit {
    Table ask(Plan plan, Query query, ModelHost host);
  }

  private Table population(
      OnFrame onFrame, OnFit onFit, BiFunction<ModelPlan, Query, Table> onModels, String... own) {
    String[] names =
        Stream.concat(Stream.of(own), Stream.of("population", "confidence")).toArray(String[]::new);
    if (request.target instanceof Plan plan) {
      return onFit.ask(plan, Settings.query(given, names), host);
    }
    if (request.target instanceof ModelPlan plan) {
      return onModels.apply(plan, Settings.query(given, names));
    }
    if (request.target != null) {
      throw new InputException(
          "A calibration keeps each row's predictions for its own arm only, and this call needs"
              + " both. Pass the prediction frame itself.");
    }
    CalibrationOptions options = Settings.options(given);
    return onFrame.ask(request.frame("frame"), options, Settings.query(given, names));
  }

  private Query intervalQuery(String... extra) {
    Stream<String> common = Stream.of("population", "alpha", "gamma", "side", "method");
    return Settings.query(given, Stream.concat(common, Stream.of(extra)).toArray(String[]::new));
  }

  private Analysis analysis() {
    return units().into(storage);
  }

  private Analysis units() {
    if (request.target instanceof ModelPlan plan) {
      return request.has("units") ? plan.on(request.frame("units")) : plan.ownRows();
    }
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
