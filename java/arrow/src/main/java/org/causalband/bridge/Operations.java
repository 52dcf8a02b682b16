package org.causalband.bridge;

import java.io.IOException;
import java.util.Map;
import org.causalband.Calibration;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.Conformal;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.ModelPlan;
import org.causalband.Plan;
import org.causalband.Table;
import org.causalband.arrow.CalibrationFile;
import org.causalband.internal.Build;
import org.causalband.internal.JvmAccess;
import org.causalband.internal.Parallel;
import org.causalband.internal.Storage;
import org.causalband.internal.data.FrameColumns;
import org.causalband.internal.workflow.ModelHost;

/** Everything that a host can ask for, by name. */
final class Operations {
  private final Request request;
  private final Arguments given;
  private final Reply reply;
  private final ModelHost host;
  private final Storage storage;

  Operations(Request request, Reply reply, ModelHost host, Storage storage) {
    this.request = request;
    this.given = request.arguments;
    this.reply = reply;
    this.host = host;
    this.storage = storage;
  }

  Reply run(String operation) {
    Fits fits = new Fits(request, reply, host);
    GivenModels models = new GivenModels(request, reply);
    try {
      return switch (operation) {
        case "about" -> about();
        case "conformalize" -> conformalize();
        case "weighted_threshold" -> weightedThreshold();
        case "conformal_intervals" -> reply.result(conformalIntervals());
        case "treatment" -> treatment();
        case "save" -> save();
        case "load" -> calibration(CalibrationFile.load(given.path()));
        case "to_bytes" -> reply.handle(CalibrationFile.toBytes((Calibration) request.target));
        case "from_bytes" -> calibration(CalibrationFile.fromBytes((byte[]) request.target));
        case "summary" -> summary();
        case "overlap" -> reply.result(request.calibration().overlap());
        case "simulate" -> reply.result(new Simulations(given).simulate());
        case "evaluate" ->
            reply.result(new Simulations(given).evaluate(request.frame("rows").columns()));
        case "arm_means" -> models.armMeans();
        case "held_out_arms" -> models.heldOutArms();
        case "training_rows" -> models.trainingRows();
        case "other_rows" -> models.otherRows();
        case "nudge" -> models.nudge();
        case "recall" -> models.recall();
        case "from_models" -> models.fromModels();
        case "fit" -> fits.fit();
        case "split" -> reply.result(fits.split());
        case "benchmark_gamma" -> reply.result(fits.benchmark());
        case "cluster_summaries" -> reply.result(fits.clusterSummaries());
        case "check_propensity" -> fits.checkPropensity();
        case "balance" -> reply.result(fits.balance());
        case "row_weights" -> fits.rowWeights();
        case "ensemble_weights" -> reply.result(fits.ensembleWeights());
        case "logistic_recipe" -> fits.logisticRecipe();
        case "read_covariates" -> fits.readCovariates();
        case "own_rows" -> fits.ownRows();
        case "forest_tuning" -> fits.forestTuning();
        case "headlines" -> reply.result(fits.headlines());
        case "report_figures" -> fits.reportFigures();
        case "report" -> fits.report();
        default -> reply.result(new Questions(request, host, storage).answer(operation));
      };
    } catch (IOException e) {
      throw new InputException(e.getMessage());
    }
  }

  private Reply summary() {
    if (request.target instanceof ModelPlan plan) {
      return reply.result(plan.study().summary());
    }
    return request.target instanceof Plan plan
        ? reply.result(plan.workflow().summary())
        : reply.result(((Calibration) request.target).summary());
  }

  private Table conformalIntervals() {
    return Conformal.conformalIntervals(
        request.frame("frame"),
        request.frame("units"),
        Settings.query(given, "alpha", "side", "min_alpha"));
  }

  private Reply conformalize() {
    CalibrationOptions options = Settings.options(given);
    given.requireAllTaken();
    return calibration(Conformal.conformalize(request.frame("frame"), options));
  }

  private Reply calibration(Calibration calibration) {
    return reply
        .handle(calibration)
        .warnings(calibration.warnings())
        .note("labelled", calibration.options().treatedLevel().isPresent())
        .note("by_row", calibration.options().level() == Level.UNIT);
  }

  private Reply weightedThreshold() {
    double alpha = given.required("alpha", given::number);
    given.requireAllTaken();
    Map<String, Column> rows = request.frame("rows").columns();
    Column units = request.frame("units").columns().get("unit_weight");
    double[] thresholds =
        Conformal.weightedThreshold(
            rows.get("score"), rows.get("weight"), units, alpha, rows.get("weight_upper"));
    return reply.column("result", "threshold", Column.of(thresholds));
  }

  private Reply treatment() {
    Column treated = request.frame("frame").columns().get("treated");
    String level = given.text("treated_level").orElseThrow();
    return reply.column(
        "result", "treated", Column.of(Conformal.treatmentIndicator(treated, level)));
  }

  private Reply save() throws IOException {
    CalibrationFile.save((Calibration) request.target, given.path());
    return reply;
  }

  private Reply about() {
    String version = Build.version();
    String wrapper = given.text("version").orElseThrow();
    if (!wrapper.equals(version)) {
      throw new InputException(
          "The causalband package is version "
              + wrapper
              + ", but the jar that Java has loaded is version "
              + version
              + ". Reinstall the package, take other causalband jars off the class path, and"
              + " restart.");
    }
    if (JvmAccess.deniesMemoryAccess()) {
      throw new InputException(
          "This Java denies the memory access that Arrow needs. Restart it with"
              + " --sun-misc-unsafe-memory-access=allow in place of any other value of that flag:"
              + " in CAUSALBAND_JAVA_OPTIONS, or in R's options(java.parameters).");
    }
    return reply
        .note("causalband", version)
        .note(
            "java",
            System.getProperty("java.version") + " (" + System.getProperty("java.vendor") + ")")
        .note("java_home", System.getProperty("java.home"))
        .note("heap", (Runtime.getRuntime().maxMemory() >> 20) + " MB")
        .note("threads", Parallel.threads())
        .note("arrow", Build.property("arrow"))
        .note("frame_columns", FrameColumns.FRAME)
        .note("interval_columns", FrameColumns.INTERVALS)
        .note("label_columns", FrameColumns.LABELS);
  }
}
