package org.causalband.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.causalband.Captions;
import org.causalband.Query;
import org.causalband.internal.Build;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Treatment;

/** A page on what a treatment did to some units, for someone who has not read the papers. */
public final class Report {
  /** The strengths of hidden confounding that a report goes through. */
  public static final List<Double> GAMMAS = List.of(1.0, 1.25, 1.5, 2.0, 3.0);

  private final Draft draft;
  private final Page page;

  public Report(Subject subject, Query query, Captions captions) {
    draft = new Draft(subject, query, captions);
    page = draft.page;
  }

  /** The names of the figures that a host is to draw. */
  public static List<String> figures(boolean randomized) {
    return randomized
        ? List.of("intervals")
        : List.of("average", "intervals", "sensitivity", "gamma_values", "overlap", "balance");
  }

  /** The page; {@code benchmarks} may be null. */
  public String html(Answer benchmarks) {
    if (!draft.warnings.isEmpty()) {
      page.quote(
          "Read the "
              + (draft.warnings.size() == 1 ? "warning" : draft.warnings.size() + " warnings")
              + " near the end before you rely on this report.");
    }
    draft.headlines.ifPresent(found -> new OpeningSection(draft, found).write(benchmarks));
    study();
    draft.subject.covariates().ifPresent(covariates -> CovariateSection.write(page, covariates));
    new FindingsSection(draft).write();
    SensitivitySection.write(draft, benchmarks);
    guarantee();
    new ChecksSection(draft).write();
    page.heading("Warnings");
    page.list(draft.warnings.isEmpty() ? List.of("None.") : List.copyOf(draft.warnings));
    repeat();
    return page.finish();
  }

  private void study() {
    byte[] treatments = draft.subject.treatments();
    IntFunction<Integer> count = code -> Rows.count(treatments, code, 0, treatments.length);
    Input units = draft.subject.units();
    Captions captions = draft.captions;
    int unknown = count.apply(Treatment.UNKNOWN);
    page.heading("What was analysed");
    page.paragraph(
        "The study has " + Text.count(treatments.length, "row"),
        units.has("cluster")
            ? " in "
                + Text.count(units.labels("cluster").count(), "cluster")
                + ", which were treated as wholes"
            : "",
        ": " + Text.count(count.apply(1)) + " treated and " + Text.count(count.apply(0)) + " not",
        unknown > 0 ? ", and " + Text.count(unknown) + " new ones with no outcome yet. " : ". ",
        "No "
            + draft.assumptions.noun()
            + " shows "
            + captions.outcome()
            + " both with the treatment and without it. ",
        "Models predict what is not seen, and a range is put around that prediction from their"
            + " errors on held-out data. ",
        "The effect is the value with treatment less the value without.");
    List<String> facts = new ArrayList<>();
    if (!captions.covariates().isEmpty()) {
      facts.add("Adjusted for: " + String.join(", ", captions.covariates()) + ".");
    }
    facts.add(
        switch (draft.assumptions.propensity()) {
          case CONSTANT ->
              "Treatment is taken to be randomized, with probability "
                  + Text.number(draft.subject.calibration().given.propensity[0])
                  + ".";
          case GIVEN -> "The chance of treatment (the propensity) was supplied for each row.";
          case FITTED ->
              "The chance of treatment (the propensity) was estimated from the covariates.";
        });
    facts.addAll(captions.notes());
    page.list(facts);
  }

  private void guarantee() {
    page.heading("What is guaranteed, and what is assumed");
    page.quote(draft.effects.guarantee());
    page.list(
        List.of(
            "The guarantee is an average. It does not hold for each kind of "
                + draft.assumptions.noun()
                + ", nor for those picked out because of their interval.",
            "The outcome models need not be right. Poor ones make the intervals wider, not wrong.",
            "The covariates must be from before the treatment, and one "
                + (draft.subject.units().has("cluster") ? "cluster" : "unit")
                + "'s treatment must not affect another's outcome.",
            "These are intervals for single "
                + draft.nouns()
                + ". They are far wider than one for the average effect, which can be clear even"
                + " when nearly all of these include zero."));
  }

  private void repeat() {
    String software = draft.captions.software();
    page.heading("To repeat this");
    page.paragraph(
        draft.subject.description()
            + ". Method "
            + Text.name(draft.query.method())
            + ", alpha "
            + Text.number(draft.alpha())
            + ", gamma "
            + Text.number(draft.gamma())
            + ". Another seed, or another choice of held-out rows, gives somewhat different"
            + " intervals.");
    page.paragraph(
        "causalband "
            + Build.version()
            + ", Java "
            + System.getProperty("java.version")
            + (software.isEmpty() ? "" : ", " + software)
            + ".");
  }
}
