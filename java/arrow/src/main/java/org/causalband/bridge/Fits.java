package org.causalband.bridge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Captions;
import org.causalband.CausalBand;
import org.causalband.InputException;
import org.causalband.Plan;
import org.causalband.Query;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.data.Answer;
import org.causalband.internal.workflow.ModelHost;
import org.causalband.internal.workflow.Task;

/** The operations that make a fit, or need one. */
final class Fits {
  private final Request request;
  private final Arguments given;
  private final Reply reply;
  private final ModelHost host;

  Fits(Request request, Reply reply, ModelHost host) {
    this.request = request;
    given = request.arguments;
    this.reply = reply;
    this.host = host;
  }

  private Plan plan() {
    return (Plan) request.target;
  }

  Answer split() {
    return plan().workflow().split();
  }

  Answer clusterSummaries() {
    return Task.summaries(
        request.frame("covariates"), request.frame("rows").columns().get("cluster"));
  }

  Reply fit() {
    CausalBand settings = Settings.workflow(given);
    int targetRows = given.count("target_rows").orElse(0);
    String expected = given.text("fingerprint").orElse(null);
    given.requireAllTaken();
    Plan plan = Plan.fit(settings, request.frame("study"), targetRows, host);
    if (expected != null && !expected.equals(String.valueOf(plan.workflow().fingerprint()))) {
      throw new InputException(
          "This saved fit's data no longer give the split that its models were fitted on, so its"
              + " results would be wrong. Fit it again.");
    }
    return reply
        .handle(plan)
        .warnings(plan.calibration().warnings())
        .note("seed", plan.workflow().seed())
        .note("fingerprint", plan.workflow().fingerprint())
        .note("description", plan)
        .note("by_row", plan.workflow().judgesRowsAlone())
        .note("randomized", plan.workflow().isRandomized());
  }

  Answer benchmark() {
    List<String> sets = given.texts("sets");
    double[] flags = given.numbers("whole").orElseThrow();
    boolean[] whole = new boolean[flags.length];
    for (int set = 0; set < whole.length; set++) {
      whole[set] = flags[set] == 1;
    }
    return plan().workflow().benchmarkGamma(sets, whole, host);
  }

  Reply report() throws IOException {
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
    Path path = given.path();
    Answer benchmarks = given.has("sets") ? benchmark() : null;
    Query query = Settings.query(given, "alpha", "gamma", "method");
    AtomicFile.writeText(path, plan().report(query, captions, benchmarks, host));
    return reply;
  }
}
