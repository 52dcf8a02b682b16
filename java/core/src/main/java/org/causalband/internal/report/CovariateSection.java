package org.causalband.internal.report;

import java.util.List;
import org.causalband.internal.Text;
import org.causalband.internal.data.Covariates;
import org.causalband.internal.data.Covariates.Kind;
import org.causalband.internal.data.Covariates.Reading;

/** The part of a report that says how each covariate was read. */
final class CovariateSection {
  private static final int MOST_ROWS = 60;

  private CovariateSection() {}

  /** Writes nothing for a fit that has no record of its covariates. */
  static void write(Page page, Covariates covariates) {
    List<Reading> readings = covariates.readings();
    if (readings.isEmpty()) {
      return;
    }
    page.heading("How the covariates were read");
    if (readings.size() > MOST_ROWS) {
      page.list(covariates.sentences());
    } else {
      page.table(
          List.of("Covariate", "Read as", "Missing"),
          readings.stream()
              .map(reading -> List.of(reading.name(), kind(reading), Text.count(reading.missing())))
              .toList());
    }
    if (readings.stream().anyMatch(reading -> reading.missing() > 0)) {
      page.paragraph(
          "Rows with missing covariates were kept. A value that is missing cannot be adjusted for,"
              + " so if it swayed who was treated, it counts as hidden confounding.");
    }
  }

  private static String kind(Reading reading) {
    return reading.kind() == Kind.CATEGORY
        ? "category of " + Text.count(reading.levels(), "level") + ": " + reading.labels()
        : Text.name(reading.kind());
  }
}
