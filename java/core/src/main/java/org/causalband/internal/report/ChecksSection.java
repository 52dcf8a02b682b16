package org.causalband.internal.report;

import static org.causalband.internal.report.Draft.percent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;
import org.causalband.internal.inference.Coverage;
import org.causalband.internal.inference.Summaries;

/**
 * What the data can say about the procedure: coverage of observed outcomes, overlap and balance.
 */
final class ChecksSection {
  private static final int MOST_COVARIATES = 15;

  private final Draft draft;
  private final Page page;

  ChecksSection(Draft draft) {
    this.draft = draft;
    page = draft.page;
  }

  void write() {
    coverage();
    overlap();
    draft.subject.balance().ifPresent(this::balance);
  }

  private void coverage() {
    List<List<String>> rows = new ArrayList<>();
    String failure = null;
    try {
      for (Arm arm : Arm.values()) {
        draft
            .subject
            .heldOutOutcomes(arm, draft.query)
            .map(found -> covered(found, arm))
            .ifPresent(
                check ->
                    rows.add(
                        List.of(
                            title(arm),
                            Text.count((long) check.number("units", 0)),
                            percent(check.number("coverage", 0)),
                            percent(check.number("standard_error", 0)),
                            percent(check.number("unbounded", 0)))));
      }
    } catch (InputException tooSmall) {
      failure = tooSmall.getMessage();
    }
    if (failure == null && rows.isEmpty()) {
      return;
    }
    page.heading("A check on held-out data");
    if (failure != null) {
      page.paragraph("This check could not be made. " + failure);
      return;
    }
    page.paragraph(
        "Effects are never seen, but outcomes are. So observed outcomes were compared with"
            + " intervals that were made without them. ",
        "At least about "
            + Text.percent(1 - draft.alpha())
            + " should fall inside"
            + (draft.assumptions.clustered() ? ", counting each cluster equally" : "")
            + ". This tests the procedure; it cannot reveal hidden confounding or a wrong"
            + " propensity.");
    page.table(List.of("Arm", "Count", "Inside", "Standard error", "No limit"), rows);
  }

  private Answer covered(Answer found, Arm arm) {
    Input units = draft.subject.units();
    CalibrationOptions options = draft.assumptions.options();
    int[][] members = options.level() == Level.CLUSTER ? Clusters.members(units) : null;
    int[] rows = members == null ? Rows.all(units.size()) : Clusters.firstRows(members);
    byte[] treatments = draft.subject.treatments();
    int[] checked = draft.subject.checkedRows();
    int[] places =
        Rows.where(
            rows.length,
            i ->
                treatments[rows[i]] == arm.ordinal() && Arrays.binarySearch(checked, rows[i]) >= 0);
    Column y = units.numbers("y");
    Column truth = members == null ? y : Column.of(Clusters.pool(y, members, options.aggregate()));
    return Coverage.evaluate(
        found.column("lower").take(places),
        found.column("upper").take(places),
        truth.take(places),
        null,
        units.has("cluster") ? units.column("cluster").take(Rows.take(rows, places)) : null,
        draft.alpha());
  }

  private static String title(Arm arm) {
    return arm == Arm.TREATED ? "Treated" : "Control";
  }

  private void overlap() {
    Answer summary = Summaries.of(draft.subject.calibration(), draft.assumptions);
    String draws = draft.assumptions.draw() + "s";
    page.heading("How alike are the two arms?");
    page.paragraph(
        "Held-out "
            + draws
            + " of each arm are weighted to stand in for the other arm. The more the arms differ,"
            + " the fewer "
            + draws
            + " they are worth, and the wider the intervals.");
    page.table(
        List.of("Arm", "Held out", "Worth", "Propensity"),
        IntStream.range(0, summary.size())
            .mapToObj(
                row ->
                    List.of(
                        title(Text.constant(Arm.class, summary.column("arm").label(row)))
                            + (draft.assumptions.grouped()
                                ? ", " + summary.column("group").label(row)
                                : ""),
                        Text.count(
                            (long)
                                summary.number(
                                    draft.assumptions.clustered() ? "clusters" : "rows", row)),
                        Text.count(Math.round(summary.number("effective_size_other", row))),
                        range(
                            summary.number("propensity_min", row),
                            summary.number("propensity_max", row))))
            .toList());
    draft.figure(
        "overlap",
        "Propensities in each arm",
        "The chance of treatment among the held-out rows of each arm.");
  }

  private static String range(double least, double most) {
    return least < most
        ? Text.number(least, 2) + " to " + Text.number(most, 2)
        : Draft.number(least);
  }

  private void balance(Answer balance) {
    page.paragraph(
        "The table gives the treated arm's mean of each covariate less the controls', in standard"
            + " deviations"
            + (balance.size() > MOST_COVARIATES
                ? ", for the " + MOST_COVARIATES + " that differ most after weighting"
                : "")
            + ". Weighting by a right propensity leaves only differences of chance, which are large"
            + " in a small study. ",
        balance.warnings().isEmpty()
            ? "A test of the propensity on all rows found nothing that is both beyond chance and"
                + " large enough to matter."
            : "A test of the propensity on all rows found a fault; see the warnings.");
    page.table(
        List.of("Covariate", "Before weighting", "After"),
        Draft.largestFirst(balance, "after")
            .limit(MOST_COVARIATES)
            .mapToObj(
                row ->
                    List.of(
                        balance.column("covariate").label(row),
                        gap(balance.number("before", row)),
                        gap(balance.number("after", row))))
            .toList());
    draft.figure(
        "balance",
        "Differences between the arms before and after weighting",
        "The dotted lines mark a tenth of a standard deviation, which is commonly taken to be"
            + " negligible.");
  }

  private static String gap(double value) {
    return Double.isFinite(value)
        ? String.format(Locale.ROOT, "%.2f", Math.round(100 * value) / 100.0)
        : Draft.number(value);
  }
}
