package org.causalband.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Captions;
import org.causalband.Direction;
import org.causalband.InputException;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.Side;
import org.causalband.Status;
import org.causalband.internal.Build;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.workflow.Design;
import org.causalband.internal.workflow.FittedWorkflow;

/**
 * The text and numbers of a report on a study's own rows, for someone who has not read the papers.
 */
public final class Report {
  /** The strengths of hidden confounding that a report goes through. */
  public static final List<Double> GAMMAS = List.of(1.0, 1.25, 1.5, 2.0, 3.0);

  private final FittedWorkflow plan;
  private final Design design;
  private final Inference own;
  private final Query query;
  private final Captions captions;
  private final Assumptions assumptions;
  private final Answer effects;
  private final Page page;
  private final Set<String> warnings = new LinkedHashSet<>();

  public Report(FittedWorkflow plan, Inference own, Query given, Captions captions) {
    this.plan = plan;
    this.own = own;
    this.captions = captions;
    design = plan.design;
    assumptions = design.assumptions(false);
    query = Grid.orAlpha(given, design.settings.alpha).with(Side.BOTH);
    if (Grid.settings(query) != 1) {
      throw new InputException("A report is for one alpha and one gamma. Give one of each.");
    }
    effects = own.predictEffect(query);
    page =
        new Page(
            "What "
                + captions.treatment()
                + " did to "
                + captions.outcome()
                + ", "
                + assumptions.noun()
                + " by "
                + assumptions.noun());
  }

  /** The names of the figures that a host is to draw for this fit. */
  public static List<String> figures(FittedWorkflow fit) {
    return fit.isRandomized()
        ? List.of("intervals")
        : List.of("intervals", "sensitivity", "gamma_values", "overlap");
  }

  /** The page; {@code benchmarks} may be null. */
  public String html(Answer benchmarks) {
    warnings.addAll(captions.warnings());
    warnings.addAll(plan.warnings());
    warnings.addAll(effects.warnings());
    study();
    CovariateSection.write(page, design.covariates());
    findings();
    sensitivity(benchmarks);
    guarantee();
    coverage();
    overlap();
    page.heading("Warnings");
    page.list(warnings.isEmpty() ? List.of("None.") : List.copyOf(warnings));
    page.heading("To repeat this");
    page.paragraph(
        plan
            + ". Method "
            + Text.name(query.method())
            + ", alpha "
            + Text.number(alpha())
            + ", gamma "
            + Text.number(query.gammas().get(0))
            + ". Another seed gives another split, and somewhat different intervals.");
    page.paragraph(
        "causalband "
            + Build.version()
            + ", Java "
            + System.getProperty("java.version")
            + (captions.software().isEmpty() ? "" : ", " + captions.software())
            + ".");
    return page.finish();
  }

  private double alpha() {
    return query.alphas().get(0);
  }

  private String nouns() {
    return assumptions.noun() + "s";
  }

  private void study() {
    CalibrationRows sample = design.sample;
    int treated = Rows.count(sample.arms, 1, 0, sample.size);
    page.heading("What was analysed");
    page.paragraph(
        "The study has " + Text.count(sample.size, "row"),
        sample.cluster == null
            ? ""
            : " in " + Text.count(design.draws(), "cluster") + ", which were treated as wholes",
        ": " + Text.count(treated) + " treated and " + Text.count(sample.size - treated) + " not. ",
        "Each "
            + assumptions.noun()
            + " shows "
            + captions.outcome()
            + " either with the treatment or without it. ",
        "Models predict the other value, and a range is put around that prediction from their"
            + " errors on held-out data. ",
        "The effect is the value with treatment less the value without.");
    List<String> facts =
        new ArrayList<>(List.of("Adjusted for: " + String.join(", ", captions.covariates()) + "."));
    facts.add(
        switch (assumptions.propensity()) {
          case CONSTANT ->
              "Treatment is taken to be randomized, with probability "
                  + Text.number(sample.propensity[0])
                  + ".";
          case GIVEN -> "The chance of treatment (the propensity) was supplied for each row.";
          case FITTED ->
              "The chance of treatment (the propensity) was estimated from the covariates.";
        });
    facts.addAll(captions.notes());
    page.list(facts);
  }

  private int count(IntPredicate test) {
    return (int) IntStream.range(0, effects.size()).filter(test).count();
  }

  private String share(int count) {
    return Text.count(count) + " (" + percent((double) count / effects.size()) + ")";
  }

  private static String percent(double share) {
    return Text.number(Math.round(1000 * share) / 10.0) + "%";
  }

  private static String number(double value) {
    return Double.isNaN(value)
        ? "–"
        : Double.isInfinite(value)
            ? "unbounded"
            : Text.number(value, Math.abs(value) < 1000 ? 3 : 6);
  }

  private void findings() {
    int empty = count(row -> status(row) == Status.EMPTY);
    int positive = count(row -> status(row) != Status.EMPTY && effects.number("lower", row) > 0);
    int negative = count(row -> status(row) != Status.EMPTY && effects.number("upper", row) < 0);
    int unbounded = count(row -> status(row) == Status.UNBOUNDED);
    double[] widths =
        Rows.map(
            Rows.all(effects.size()),
            row -> Math.max(0, effects.number("upper", row) - effects.number("lower", row)));
    Arrays.sort(widths);
    page.heading("Findings");
    page.paragraph(
        "Each of the "
            + Text.count(effects.size())
            + " "
            + nouns()
            + " has a "
            + Text.percent(1 - alpha())
            + " interval for its own effect",
        query.gammas().get(0) > 1
            ? ", allowing for hidden confounding of strength " + Text.number(query.gammas().get(0))
            : "",
        ". The median width is " + number(Sums.quantile(widths, 0.5)) + ".");
    List<String> items = new ArrayList<>();
    items.add(
        share(positive)
            + " wholly above zero: for these, treatment appears to raise "
            + captions.outcome()
            + ".");
    items.add(share(negative) + " wholly below zero: for these, it appears to lower it.");
    items.add(
        share(effects.size() - positive - negative - empty)
            + " including zero. That leaves the sign unknown; it does not show that there is no"
            + " effect."
            + (unbounded > 0
                ? " For " + Text.count(unbounded) + " of them the data set no limit at all."
                : ""));
    if (empty > 0) {
      items.add(share(empty) + " empty, and so certain to miss.");
    }
    page.list(items);
    page.paragraph(
        "Up to "
            + Text.percent(alpha())
            + " of intervals may miss, so about "
            + Text.count(Math.round(alpha() * effects.size())),
        " could leave out zero even if treatment did nothing to anyone. Here "
            + Text.count(positive + negative)
            + " do. ",
        positive + negative <= alpha() * effects.size()
            ? "So that count alone is no evidence of any effect. "
            : "",
        selection());
    page.figure(
        captions.figures().get("intervals"),
        "Effect intervals in order",
        "Each line is one "
            + assumptions.noun()
            + "'s interval. An arrow marks an end without a limit.");
  }

  private String selection() {
    if (assumptions.clustered() || design.options.resampling() != Resampling.SPLIT) {
      return "";
    }
    int[] counts = new int[2];
    for (Direction direction : List.of(Direction.POSITIVE, Direction.NEGATIVE)) {
      Answer found = own.selectUnits(query.with(direction).withFdr(alpha()).withSeed(design.seed));
      counts[direction.ordinal()] = count(row -> found.number("selected", row) == 1);
    }
    return "A stricter list, in which at most "
        + Text.percent(alpha())
        + " are expected to be wrong, names "
        + Text.count(counts[0], assumptions.noun())
        + " with a positive effect; the same kind of list names "
        + Text.count(counts[1])
        + " with a negative one.";
  }

  private static List<List<String>> rows(Answer table, IntFunction<List<String>> row) {
    return IntStream.range(0, table.size()).mapToObj(row).toList();
  }

  private void sensitivity(Answer benchmarks) {
    page.heading("Could hidden differences explain this?");
    if (assumptions.propensity() == Assumptions.Propensity.CONSTANT) {
      page.paragraph(
          "Not if treatment was randomized as stated, and nobody was lost or left out for reasons"
              + " that are tied to it.");
      return;
    }
    page.paragraph(
        "Something that was not measured may have influenced both who was treated and the outcome."
            + " Its strength Γ (gamma) is the most that it multiplies or divides anyone's odds of"
            + " treatment by: ",
        "1 means that nothing is hidden, and 2 that the odds may be doubled or halved. Intervals"
            + " widen as Γ grows.");
    Answer curve =
        own.sensitivityCurve(query.withGamma(GAMMAS.stream().mapToDouble(g -> g).toArray()));
    page.table(
        List.of("Γ", "Above zero", "Below zero", "No limit", "Median width"),
        rows(
            curve,
            row ->
                List.of(
                    number(GAMMAS.get(row)),
                    percent(curve.column("positive").number(row)),
                    percent(curve.column("negative").number(row)),
                    percent(curve.column("unbounded").number(row)),
                    number(curve.column("median_width").number(row)))));
    page.figure(
        captions.figures().get("sensitivity"),
        "Shares of findings as gamma grows",
        "The shares of intervals above and below zero, as more hidden confounding is allowed for.");
    page.figure(
        captions.figures().get("gamma_values"),
        "Share of findings that survive each gamma",
        "The share of "
            + nouns()
            + " whose interval still leaves out zero at each Γ. A finding that survives to a large"
            + " Γ is hard to explain away; that says nothing of how large Γ really is.");
    if (benchmarks != null) {
      page.paragraph(
          "For scale, this is the Γ that each measured covariate would amount to had it been"
              + " hidden. The figures include the model's own noise, so small ones are"
              + " overstated.");
      List<Integer> order =
          IntStream.range(0, benchmarks.size())
              .boxed()
              .sorted(
                  (a, b) ->
                      Double.compare(
                          benchmarks.column("median").number(b),
                          benchmarks.column("median").number(a)))
              .toList();
      page.table(
          List.of("Covariate", "Median", "For 90%, at most"),
          order.stream()
              .map(
                  row ->
                      List.of(
                          benchmarks.column("covariate").label(row),
                          number(benchmarks.column("median").number(row)),
                          number(benchmarks.column("q90").number(row))))
              .toList());
    }
  }

  private void guarantee() {
    page.heading("What is guaranteed, and what is assumed");
    page.quote(effects.guarantee());
    page.list(
        List.of(
            "The guarantee is an average. It does not hold for each kind of "
                + assumptions.noun()
                + ", nor for those picked out because of their interval.",
            "The outcome models need not be right. Poor ones make the intervals wider, not wrong.",
            "The covariates must be from before the treatment, and one "
                + (design.sample.cluster == null ? "unit" : "cluster")
                + "'s treatment must not affect another's outcome.",
            "These are intervals for single "
                + nouns()
                + ". They are far wider than one for the average effect, which can be clear even"
                + " when nearly all of these include zero."));
  }

  private void coverage() {
    page.heading("A check on held-out data");
    List<List<String>> rows = new ArrayList<>();
    try {
      for (Arm arm : Arm.values()) {
        Answer check = CoverageCheck.run(design, own, arm, query);
        rows.add(
            List.of(
                arm == Arm.TREATED ? "Treated" : "Control",
                Text.count((long) check.column("units").number(0)),
                percent(check.column("coverage").number(0)),
                percent(check.column("standard_error").number(0)),
                percent(check.column("unbounded").number(0))));
      }
    } catch (InputException tooSmall) {
      page.paragraph("This check could not be made. " + tooSmall.getMessage());
      return;
    }
    page.paragraph(
        "Effects are never seen, but outcomes are. So each fifth of the study was left out in turn,"
            + " and its observed outcomes were compared with intervals made from the rest. ",
        "At least about "
            + Text.percent(1 - alpha())
            + " should fall inside. This tests the procedure; it cannot reveal hidden confounding"
            + " or a wrong propensity.");
    page.table(List.of("Arm", "Count", "Inside", "Standard error", "No limit"), rows);
  }

  private void overlap() {
    Answer summary = plan.summary();
    boolean grouped = design.sample.group != null;
    page.heading("How alike are the two arms?");
    page.paragraph(
        "Held-out "
            + assumptions.draw()
            + "s of each arm are weighted to stand in for the other arm. The more the arms differ,"
            + " the fewer "
            + assumptions.draw()
            + "s they are worth, and the wider the intervals.");
    page.table(
        List.of("Arm", "Held out", "Worth", "Propensity"),
        rows(
            summary,
            row ->
                List.of(
                    (summary.column("arm").label(row).equals("treated") ? "Treated" : "Control")
                        + (grouped ? ", " + summary.column("group").label(row) : ""),
                    Text.count(
                        (long)
                            summary
                                .column(assumptions.clustered() ? "clusters" : "rows")
                                .number(row)),
                    Text.count(Math.round(summary.column("effective_size_other").number(row))),
                    range(
                        summary.column("propensity_min").number(row),
                        summary.column("propensity_max").number(row)))));
    page.figure(
        captions.figures().get("overlap"),
        "Propensities in each arm",
        "The chance of treatment among the held-out rows of each arm.");
  }

  private static String range(double least, double most) {
    return least < most ? Text.number(least, 2) + " to " + Text.number(most, 2) : number(least);
  }

  private Status status(int row) {
    return Status.values()[(int) effects.number("status", row)];
  }
}
