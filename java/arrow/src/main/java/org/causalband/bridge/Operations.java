package org.causalband.bridge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Analysis;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.CalibrationOptions;
import org.causalband.Captions;
import org.causalband.CausalBand;
import org.causalband.Column;
import org.causalband.Conformal;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.Plan;
import org.causalband.Query;
import org.causalband.Table;
import org.causalband.Task;
import org.causalband.arrow.CalibrationFile;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.Build;
import org.causalband.internal.Parallel;
import org.causalband.internal.Storage;

/** Everything that a host can ask for, by name. */
final class Operations {
  private final Request request;
  private final Arguments given;
  private final Reply reply;
  private final Plan.Host host;
  private final Storage storage;

  Operations(Request request, Reply reply, Plan.Host host, Storage storage) {
    this.request = request;
    this.given = request.arguments;
    this.reply = reply;
    this.host = host;
    this.storage = storage;
  }

  Reply run(String operation) {
    try {
      return switch (operation) {
        case "about" -> about();
        case "conformalize" -> conformalize();
        case "fit" -> fit();
        case "weighted_threshold" -> weightedThreshold();
        case "treatment" -> treatment();
        case "save" -> save();
        case "report" -> report();
        case "load" -> calibration(CalibrationFile.load(path()));
        case "to_bytes" -> reply.handle(CalibrationFile.toBytes((Calibration) request.target));
        case "from_bytes" -> calibration(CalibrationFile.fromBytes((byte[]) request.target));
        default -> reply.result(table(operation));
      };
    } catch (IOException e) {
      throw new InputException(e.getMessage());
    }
  }

  private Table table(String operation) {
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
      case "conformal_intervals" ->
          Conformal.conformalIntervals(
              request.frame("frame"),
              request.frame("units"),
              Settings.query(given, "alpha", "side", "min_alpha"));
      case "summary" ->
          request.target instanceof Plan plan
              ? plan.summary()
              : ((Calibration) request.target).summary();
      case "overlap" ->
          (request.target instanceof Plan plan ? plan.calibration() : (Calibration) request.target)
              .overlap();
      case "simulate" -> new Simulations(given).simulate();
      case "evaluate" -> new Simulations(given).evaluate(request.frame("rows").columns());
      case "split" -> ((Plan) request.target).split();
      case "benchmark_gamma" -> benchmark();
      case "cluster_summaries" ->
          Task.summaries(
              request.frame("covariates"), request.frame("rows").columns().get("cluster"));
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

  private Reply fit() {
    CausalBand settings = Settings.workflow(given);
    int targetRows = given.count("target_rows").orElse(0);
    String expected = given.text("fingerprint").orElse(null);
    given.requireAllTaken();
    Plan plan = Plan.fit(settings, request.frame("study"), targetRows, host);
    if (expected != null && !expected.equals(String.valueOf(plan.fingerprint()))) {
      throw new InputException(
          "This saved fit's data no longer give the split that its models were fitted on, so its"
              + " results would be wrong. Fit it again.");
    }
    return reply
        .handle(plan)
        .warnings(plan.calibration().warnings())
        .note("seed", plan.seed())
        .note("fingerprint", plan.fingerprint())
        .note("description", plan)
        .note("by_row", plan.judgesRowsAlone())
        .note("randomized", plan.isRandomized());
  }

  private Table benchmark() {
    List<String> sets = given.texts("sets");
    double[] flags = given.numbers("whole").orElseThrow();
    boolean[] whole = new boolean[flags.length];
    for (int set = 0; set < whole.length; set++) {
      whole[set] = flags[set] == 1;
    }
    return ((Plan) request.target).benchmarkGamma(sets, whole, host);
  }

  private Reply report() throws IOException {
    Map<String, byte[]> figures = new HashMap<>();
    // Java reads the files, so that neither host needs a library for Base64.
    for (String file : given.texts("figures")) {
      Path png = Path.of(file);
      figures.put(png.getFileName().toString().replace(".png", ""), Files.readAllBytes(png));
    }
    Captions captions =
        new Captions(
            given.required("outcome", given::text),
            given.required("treatment", given::text),
            given.texts("covariates"),
            given.texts("notes"),
            given.texts("warnings"),
            given.required("software", given::text),
            figures);
    Path path = path();
    Table benchmarks = given.has("sets") ? benchmark() : null;
    Query query = Settings.query(given, "alpha", "gamma", "method");
    AtomicFile.writeText(path, ((Plan) request.target).report(query, captions, benchmarks, host));
    return reply;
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
    CalibrationFile.save((Calibration) request.target, path());
    return reply;
  }

  private Path path() {
    try {
      return Path.of(given.text("path").orElseThrow());
    } catch (InvalidPathException e) {
      throw new InputException(
          "Java cannot use this path: "
              + e.getMessage()
              + ". Use a UTF-8 locale, or a plainer name.");
    }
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
    return reply
        .note("causalband", version)
        .note(
            "java",
            System.getProperty("java.version") + " (" + System.getProperty("java.vendor") + ")")
        .note("java_home", System.getProperty("java.home"))
        .note("heap", (Runtime.getRuntime().maxMemory() >> 20) + " MB")
        .note("threads", Parallel.threads())
        .note("arrow", Build.property("arrow"));
  }
}
