package org.causalband.internal.population;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Arm;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.internal.Sums;
import org.causalband.internal.Text;

/** Warns where a study is too thin for limits that rest on large samples. */
final class Doubts {
  private static final int FEW = 10;
  private static final int FEW_IN_THE_TAIL = 3;
  private static final double RARELY = 0.01;
  private static final double MANY = 0.05;

  private final StudyPredictions study;
  private final Query query;
  // Each doubt, with the groups that raise it.
  private final Map<String, List<String>> raised = new LinkedHashMap<>();

  Doubts(StudyPredictions study, Query query) {
    this.study = study;
    this.query = query;
  }

  void check(int group) {
    Cohort cohort = study.cohorts.get(group);
    String draws = study.assumptions.draw() + "s";
    if (!cohort.isLargeEnough()) {
      raise(
          group,
          String.format(
              "an arm has fewer than %s %s, so nothing can be said. Use more data, or fewer"
                  + " groups.",
              Cohort.FEWEST_DRAWS, draws));
      return;
    }
    Population population = query.population();
    double worth =
        Math.min(
            cohort.effectiveSize(Arm.CONTROL, population),
            cohort.effectiveSize(Arm.TREATED, population));
    double gamma = Collections.max(query.gammas());
    if (Math.round(worth) < FEW) {
      raise(
          group,
          String.format(
              "an arm is worth fewer than %s equally weighted %s, so the limits, which are for"
                  + " large samples, may be too narrow. Use more data, or check the overlap.",
              FEW, draws));
    } else if (worth * cohort.size / cohort.armOfDraw.length < FEW_IN_THE_TAIL * (1 + gamma)) {
      raise(
          group,
          "the limits for the largest gamma rest on a few extreme outcomes, so they are rough."
              + " Quote a smaller gamma.");
    }
    if (unmatchedShare(cohort, population) > MANY) {
      raise(
          group,
          "the arms hardly overlap: over "
              + Text.percent(MANY)
              + " of the population had a chance below "
              + Text.percent(RARELY)
              + " of one treatment, so the result leans on the outcome models there. Keep to units"
              + " that could have had either treatment, or set population to the smaller arm.");
    }
  }

  /** The share of the population whose like is hardly ever seen under the other treatment. */
  private static double unmatchedShare(Cohort cohort, Population population) {
    Sums all = new Sums();
    Sums unmatched = new Sums();
    for (int row = 0; row < cohort.size; row++) {
      Arm arm = cohort.isIn(Arm.TREATED, row) ? Arm.TREATED : Arm.CONTROL;
      double other = arm == Arm.TREATED ? 1 - cohort.propensity[row] : cohort.propensity[row];
      if (Cohort.holds(population, arm)) {
        all.add(cohort.mass[row]);
        unmatched.add(other < RARELY ? cohort.mass[row] : 0);
      }
    }
    return unmatched.value() / all.value();
  }

  private void raise(int group, String doubt) {
    raised
        .computeIfAbsent(doubt, unused -> new ArrayList<>())
        .add(study.groups == null ? "" : study.groups.get(group));
  }

  List<String> warnings() {
    return raised.entrySet().stream()
        .map(doubt -> where(doubt.getValue()) + doubt.getKey())
        .toList();
  }

  private String where(List<String> groups) {
    return study.groups == null
        ? "In this study "
        : (groups.size() == 1 ? "In group " : "In groups ") + Text.some(groups) + ", ";
  }
}
