package org.causalband.bridge;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.causalband.Calibration;
import org.causalband.Captions;
import org.causalband.CausalBand;
import org.causalband.Column;
import org.causalband.Learner;
import org.causalband.ModelPlan;
import org.causalband.Plan;
import org.causalband.Query;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.CovariateRules;
import org.causalband.internal.data.Covariates;
import org.causalband.internal.data.Leaks;
import org.causalband.internal.population.Headlines;
import org.causalband.internal.population.PopulationInference;
import org.causalband.internal.report.Report;
import org.causalband.internal.workflow.DefaultLogistic;
import org.causalband.internal.workflow.ForestTuning;
import org.causalband.internal.workflow.HostSetup;
import org.causalband.internal.workflow.ModelHost;
import org.causalband.internal.workflow.SavedFit;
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
        request.frame("covariates"),
        request.frame("rows").columns().get("cluster"),
        given.flag("skip_missing").orElse(false));
  }

  Reply fit() {
    CausalBand settings = Settings.workflow(given);
    HostSetup setup =
        new HostSetup(
            given.count("target_rows").orElse(0),
            given.flag("has_quantiles").orElse(true),
            learners("outcome_learners"),
            learners("propensity_learners"),
            request.has("covariates")
                ? Covariates.of(request.frame("covariates").columns())
                : Covariates.UNKNOWN);
    Optional<String> fingerprint = given.text("fingerprint");
    SavedFit.requireReadable(given.count("format").orElse(0));
    given.requireAllTaken();
    Plan plan = Plan.fit(settings, request.frame("study"), setup, host);
    fingerprint.ifPresent(saved -> SavedFit.requireSameSplit(saved, plan.workflow()));
    setup.covariates().sentences().forEach(sentence -> reply.note("covariates", sentence));
    return reply
        .handle(plan)
        .warnings(plan.workflow().warnings())
        .note("format", SavedFit.VERSION)
        .note("seed", plan.workflow().seed())
        .note("fingerprint", plan.workflow().fingerprint())
        .note("description", plan)
        .note("by_row", plan.workflow().judgesRowsAlone());
  }

  /** What each of a role's learners can leave out. A fit from 0.1.0 has one, and does not say. */
  private List<HostSetup.Bagging> learners(String name) {
    return given.has(name)
        ? given.texts(name).stream()
            .map(bagging -> Text.constant(HostSetup.Bagging.class, bagging))
            .toList()
        : List.of(HostSetup.Bagging.NOTHING);
  }

  /** A host puts one character before each name, so that none is taken for a column of labels. */
  Map<String, Column> measured() {
    Map<String, Column> columns = new LinkedHashMap<>();
    request
        .frame("covariates")
        .columns()
        .forEach((name, column) -> columns.put(name.substring(1), column));
    return columns;
  }

  Reply checkPropensity() {
    if (request.target instanceof ModelPlan models) {
      return reply.warnings(models.study().checkPropensity(measured()));
    }
    return reply.warnings(plan().workflow().weighting(host).warnings(measured()));
  }

  Answer balance() {
    return request.target instanceof ModelPlan models
        ? models.study().balance(measured())
        : plan().workflow().weighting(host).balance(measured());
  }

  Reply rowWeights() {
    if (request.target instanceof ModelPlan models) {
      return reply.result(models.study().weights().table());
    }
    return request.target instanceof Plan plan
        ? reply.result(plan.workflow().weighting(host).rows().table())
        : reply.result(request.calibration().rowWeights());
  }

  Answer ensembleWeights() {
    return plan().workflow().ensembleWeights(host);
  }

  Reply logisticRecipe() {
    return reply
        .note("penalty", DefaultLogistic.PENALTY_PER_COLUMN)
        .note("limit", DefaultLogistic.LIMIT);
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
    if (request.target instanceof Calibration calibration) {
      calibration.report(path, request.frame("units"), query, captions);
    } else if (request.target instanceof ModelPlan models) {
      AtomicFile.writeText(path, models.report(query, captions, measured()));
    } else {
      AtomicFile.writeText(path, plan().report(query, captions, benchmarks, measured(), host));
    }
    return reply;
  }

  Answer headlines() {
    double gamma = Settings.query(given, "gamma").gammas().get(0);
    return Headlines.of(PopulationInference.of(plan().workflow(), host, false), gamma).table();
  }

  Reply reportFigures() {
    boolean balances = request.target instanceof Plan || given.flag("covariates").orElse(false);
    // The opening pools any groups, which a host's plot of the average effect would not.
    boolean averages =
        !(request.target instanceof Calibration)
            && !request.calibration().summary().columns().containsKey("group");
    Report.figures(isRandomized()).stream()
        .filter(name -> balances || !name.equals("balance"))
        .filter(name -> averages || !name.equals("average"))
        .forEach(name -> reply.note("figure", name));
    Report.GAMMAS.forEach(gamma -> reply.note("gamma", gamma));
    return reply;
  }

  private boolean isRandomized() {
    if (request.target instanceof Calibration calibration) {
      return Plan.isRandomized(calibration);
    }
    return request.target instanceof ModelPlan models
        ? models.study().isRandomized()
        : plan().workflow().isRandomized();
  }

  /** The covariates' names come apart from their columns, since a name may be any text. */
  Reply readCovariates() {
    CovariateRules rules =
        new CovariateRules(
            given.choice("policy", CovariateRules.Policy.class).orElseThrow(),
            request.has("y") ? request.only("y") : null,
            request.has("treated") ? request.only("treated") : null);
    Iterator<String> names = given.texts("names").iterator();
    Iterator<String> stored = given.texts("stored").iterator();
    for (Column column : request.frame("covariates").columns().values()) {
      rules.add(names.next(), Text.constant(CovariateRules.Storage.class, stored.next()), column);
    }
    rules.covariates().sentences().forEach(sentence -> reply.note("covariates", sentence));
    return reply.result(rules.covariates().table()).warnings(rules.warnings());
  }

  Reply ownRows() {
    return reply.warnings(
        Leaks.ownRows(request.only("study").toArray(), request.only("units").toArray()));
  }

  Reply forestTuning() {
    ForestTuning.Limit limit = given.choice("limit", ForestTuning.Limit.class).orElseThrow();
    Learner.Target target = given.choice("target", Learner.Target.class).orElseThrow();
    int rows = given.required("rows", given::count);
    return reply
        .result(ForestTuning.candidates(limit, target, rows))
        .note("trees", ForestTuning.trees(rows, given.flag("out_of_bag").orElse(false)))
        .note("drawn", ForestTuning.drawnShare(target, rows))
        .note("kept", ForestTuning.KEPT_PER_LEAF)
        .note("trial_trees", limit.trialTrees)
        .note("trial_rows", ForestTuning.TRIAL_ROWS);
  }
}
