package org.causalband.internal.report;

import static org.causalband.internal.report.Draft.number;
import static org.causalband.internal.report.Draft.percent;

import java.util.ArrayList;
import java.util.List;
import org.causalband.internal.data.Answer;

/** What hidden confounding would do to the findings. */
final class SensitivitySection {
  private SensitivitySection() {}

  /** {@code benchmarks} may be null. */
  static void write(Draft draft, Answer benchmarks) {
    Page page = draft.page;
    page.heading("Could hidden differences explain this?");
    if (draft.isRandomized()) {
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
    List<List<String>> rows = new ArrayList<>();
    for (double gamma : Report.GAMMAS) {
      Findings.Shares shares =
          draft.findings.of(draft.inference.predictEffect(draft.query.withGamma(gamma)));
      rows.add(
          List.of(
              number(gamma),
              percent(shares.above()),
              percent(shares.below()),
              draft.findings.isBeyondChance(shares) ? "Yes" : "No",
              percent(shares.unbounded()),
              number(shares.medianWidth())));
    }
    page.table(
        List.of("Γ", "Above zero", "Below zero", "Beyond chance", "No limit", "Median width"),
        rows);
    String chance =
        " With no effect at all, the total at the true Γ could be "
            + percent(draft.findings.chance)
            + ".";
    // The figures count rows, and would disagree with the table.
    if (!draft.findings.weighted) {
      draft.figure(
          "sensitivity",
          "Shares of intervals that leave out zero as gamma grows",
          "The shares of intervals above and below zero, as more hidden confounding is allowed for."
              + chance);
      draft.figure(
          "gamma_values",
          "Share of intervals that leave out zero at each gamma",
          "The share of "
              + draft.nouns()
              + " whose interval still leaves out zero at each Γ."
              + chance
              + " A few reach a large Γ in any study, so the largest is no finding.");
    }
    if (benchmarks != null) {
      page.paragraph(
          "For scale, this is the Γ that each measured covariate would amount to had it been"
              + " hidden. The figures include the model's own noise, so small ones are"
              + " overstated.");
      page.table(
          List.of("Covariate", "Median", "For 90%, at most"),
          Draft.largestFirst(benchmarks, "median")
              .mapToObj(
                  row ->
                      List.of(
                          benchmarks.column("covariate").label(row),
                          number(benchmarks.number("median", row)),
                          number(benchmarks.number("q90", row))))
              .toList());
    }
  }
}
