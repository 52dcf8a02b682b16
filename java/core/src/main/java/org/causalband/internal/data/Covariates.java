package org.causalband.internal.data;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.causalband.Column;
import org.causalband.internal.Text;

/** How each of a study's covariates was read. {@link CovariateRules} decides that. */
public record Covariates(List<Reading> readings) {
  /** For a fit that has no record of them, as one that 0.1.0 saved. */
  public static final Covariates UNKNOWN = new Covariates(List.of());

  private static final int MOST_NAMED = 20;

  /**
   * What a covariate is to the models. Only a learner that takes the table can use the last two.
   */
  public enum Kind {
    NUMBER,
    CATEGORY,
    DATE,
    OTHER
  }

  /**
   * One covariate.
   *
   * @param levels the number of a category's levels; 0 for other kinds
   * @param labels the first few of those, quoted
   */
  public record Reading(String name, Kind kind, int levels, int missing, String labels) {
    private String inBrief() {
      List<String> details = new ArrayList<>();
      if (kind == Kind.CATEGORY) {
        details.add(labels);
      }
      if (missing > 0) {
        details.add(Text.count(missing) + " missing");
      }
      return details.isEmpty() ? name : name + " (" + String.join("; ", details) + ")";
    }
  }

  /** Reads back the columns of {@link #table}, which a host keeps with its fit. */
  public static Covariates of(Map<String, Column> table) {
    return new Covariates(
        IntStream.range(0, table.get("covariate").size())
            .mapToObj(
                row ->
                    new Reading(
                        table.get("covariate").label(row),
                        Text.constant(Kind.class, table.get("kind").label(row)),
                        (int) table.get("levels").number(row),
                        (int) table.get("missing").number(row),
                        table.get("labels").label(row)))
            .toList());
  }

  public Answer table() {
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put(
        "covariate", Column.of(readings.stream().map(Reading::name).toArray(String[]::new)));
    columns.put(
        "kind", Column.of(readings.stream().map(r -> Text.name(r.kind)).toArray(String[]::new)));
    columns.put("levels", Column.of(readings.stream().mapToInt(Reading::levels).toArray()));
    columns.put("missing", Column.of(readings.stream().mapToInt(Reading::missing).toArray()));
    columns.put("labels", Column.of(readings.stream().map(Reading::labels).toArray(String[]::new)));
    return new Answer(columns, "This describes the covariates and guarantees nothing.");
  }

  /** A sentence for each kind that there is. */
  public List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      List<Reading> found = readings.stream().filter(reading -> reading.kind == kind).toList();
      String named =
          found.stream().limit(MOST_NAMED).map(Reading::inBrief).collect(Collectors.joining(", "));
      String rest =
          found.size() > MOST_NAMED
              ? " and " + Text.count(found.size() - MOST_NAMED) + " more"
              : "";
      String lead =
          switch (kind) {
            case NUMBER -> "Read as numbers: ";
            case CATEGORY -> "Read as categories: ";
            case DATE -> "Dates, left to the learners: ";
            case OTHER -> "Other values, left to the learners: ";
          };
      if (!found.isEmpty()) {
        sentences.add(lead + named + rest + ".");
      }
    }
    return sentences;
  }
}
