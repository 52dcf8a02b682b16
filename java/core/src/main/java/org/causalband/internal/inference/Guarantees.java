package org.causalband.internal.inference;

import java.util.ArrayList;
import java.util.List;
import org.causalband.CalibrationOptions;
import org.causalband.Level;
import org.causalband.Method;
import org.causalband.NewUnits;
import org.causalband.Population;
import org.causalband.Pruning;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Margins;
import org.causalband.internal.data.Outcome;

/** The one sentence that each result carries. */
final class Guarantees {
  private static final String NOTHING = "Nothing is guaranteed";

  private Guarantees() {}

  static String intervals(Assumptions assumptions, Question question, CallDiagnostics diagnostics) {
    Query query = question.query();
    boolean nested = question.nestable() && isNested(assumptions, diagnostics);
    if (nested && assumptions.workflow().newUnits == NewUnits.NESTED_INEXACT) {
      return NOTHING
          + " for units without an observed outcome: the inexact nested method aims at "
          + coverage(query, 1)
          + " coverage but is not calibrated.";
    }
    String target =
        question.outcome() == null
            ? effect(assumptions)
            : "the "
                + assumptions.noun()
                + "'s "
                + aggregate(assumptions)
                + "outcome Y("
                + question.outcome().ordinal()
                + ")";
    if (question.isCorrelated() && diagnostics.patterns.contains(ObservationPattern.NEW)) {
      return correlated(assumptions, query, diagnostics, target);
    }
    String claim =
        "each interval contains "
            + target
            + " with probability at least "
            + coverage(query, factor(assumptions))
            + over(assumptions, query, diagnostics);
    return sentence(assumptions, query, diagnostics, claim, confounding(query));
  }

  private static String correlated(
      Assumptions assumptions, Query query, CallDiagnostics diagnostics, String target) {
    List<Double> values = query.correlations();
    String claim =
        "each interval contains "
            + target
            + " with probability about "
            + coverage(query, 1)
            + over(assumptions, query, diagnostics);
    String copula =
        "the two models' errors have a normal copula with "
            + (values.size() == 1
                ? "correlation " + Text.number(values.get(0))
                : "the correlation given")
            + " (this is assumed and cannot be checked by any data, and too high a value makes"
            + " intervals too short), ";
    return sentence(assumptions, query, diagnostics, claim, copula + confounding(query));
  }

  static String pValues(Assumptions assumptions, Query query, CallDiagnostics diagnostics) {
    String claim =
        "the chance that "
            + nullHolds(assumptions, query)
            + " and its p-value is at most alpha is at most "
            + (factor(assumptions) == 1 ? "alpha" : "twice alpha")
            + over(assumptions, query, diagnostics)
            + byBonferroni(assumptions, diagnostics);
    return sentence(assumptions, query, diagnostics, claim, confounding(query));
  }

  static String gammaValues(Assumptions assumptions, Query query, CallDiagnostics diagnostics) {
    String claim =
        "the chance that "
            + nullHolds(assumptions, query)
            + " and its gamma value is above the true strength of hidden confounding is at most "
            + (query.alphas().size() == 1
                ? Text.percent(Math.min(1, factor(assumptions) * query.alphas().get(0)))
                : factor(assumptions) == 1 ? "alpha" : "twice alpha")
            + over(assumptions, query, diagnostics)
            + byBonferroni(assumptions, diagnostics);
    return sentence(assumptions, query, diagnostics, claim, null);
  }

  static String selection(
      Assumptions assumptions, Query query, CallDiagnostics diagnostics, long seed) {
    String claim =
        "among the selected, the expected share for which "
            + nullHolds(assumptions, query)
            + " is at most "
            + Text.percent(query.fdr())
            + (query.pruning() == Pruning.DETERMINISTIC ? "" : " (pruned with seed " + seed + ")");
    return sentence(assumptions, query, diagnostics, claim, confounding(query));
  }

  static String intervalOutcomes(Assumptions assumptions, Query query) {
    List<String> assumed = new ArrayList<>();
    if (assumptions.shifted()) {
      assumed.add(densityRatio(assumptions));
      assumed.add("outcomes depend on the covariates in the target as in the study");
    }
    assumed.addAll(List.of(draws(assumptions), unseen(assumptions)));
    return "Each interval contains the whole of the unit's interval-valued outcome with probability"
        + " at least "
        + coverage(query, 1)
        + ", on average over units"
        + population(assumptions)
        + within(assumptions)
        + ", assuming that "
        + and(assumed)
        + ".";
  }

  static String curve(Assumptions assumptions) {
    return "These shares describe the intervals of these "
        + assumptions.noun()
        + "s; each interval has its guarantee, but nothing is guaranteed about the shares.";
  }

  static String summary(Assumptions assumptions) {
    return "This describes the calibration and guarantees nothing; effective_size is the number of"
        + " equally weighted "
        + assumptions.draw()
        + "s that an arm is worth for everyone, and effective_size_other for the other arm.";
  }

  private static String sentence(
      Assumptions assumptions,
      Query query,
      CallDiagnostics diagnostics,
      String claim,
      String confounding) {
    List<String> assumed = new ArrayList<>();
    if (confounding != null) {
      assumed.add(confounding);
    }
    assumed.add(
        switch (assumptions.propensity()) {
          case CONSTANT -> "the chance of treatment is the constant given";
          case GIVEN -> "the propensity is right (coverage is approximate if it was estimated)";
          case FITTED -> "the fitted propensity is right (coverage is approximate otherwise)";
        });
    if (assumptions.survey() != Assumptions.Survey.NONE) {
      assumed.add(
          "the survey weights are right and say no more of treatment than the covariates do");
    } else if (assumptions.shifted()) {
      assumed.add(densityRatio(assumptions));
      assumed.add(sameInTarget(query, diagnostics));
    }
    if (assumptions.survey() == Assumptions.Survey.LARGEST) {
      assumed.add("no new unit would have had a weight above the study's largest");
    }
    Outcome.Bounded range = Outcome.Bounded.ofRows(assumptions.options());
    if (range.isRestricted()) {
      assumed.add(
          "outcomes lie from " + Text.number(range.least()) + " to " + Text.number(range.most()));
    }
    assumed.add(draws(assumptions));
    if (assumptions.modelsGiven()) {
      assumed.add(unseen(assumptions));
    }
    if (query.method() == Method.PAC) {
      assumed.addAll(forPac(assumptions, query));
    }
    String body = claim + ", assuming that " + and(assumed) + ".";
    String doubt = doubt(assumptions, query);
    if (doubt != null) {
      return NOTHING + ", because " + doubt + "; the aim is that " + body;
    }
    if (assumptions.options().resampling() == Resampling.OUT_OF_BAG) {
      return "Coverage is approximate, because out-of-bag predictions have no finite-sample proof;"
          + " the aim is that "
          + body;
    }
    if (query.method() == Method.PAC) {
      return "For all but "
          + Text.percent(query.delta())
          + " of calibration samples"
          + separately(assumptions, query, diagnostics)
          + ", "
          + body;
    }
    return Character.toUpperCase(body.charAt(0)) + body.substring(1);
  }

  /** Why no theorem applies, or null. */
  private static String doubt(Assumptions assumptions, Query query) {
    CalibrationOptions options = assumptions.options();
    if (options.clipPropensity() > 0) {
      return "propensities were clipped at " + Text.number(options.clipPropensity());
    }
    if (options.resampling() == Resampling.CV_PLUS) {
      return "weighted CV+ has no proven bound, though it covers well in simulations";
    }
    if (options.resampling() == Resampling.JACKKNIFE_PLUS && query.method() == Method.SHARP) {
      return "method 'sharp' is proven for a split and not for jackknife+";
    }
    return null;
  }

  /** Jackknife+ is proven at twice its alpha. */
  private static int factor(Assumptions assumptions) {
    return assumptions.options().resampling() == Resampling.JACKKNIFE_PLUS ? 2 : 1;
  }

  private static String coverage(Query query, int factor) {
    String aim = query.alphas().size() == 1 ? Text.percent(1 - query.alphas().get(0)) : "1 - alpha";
    if (factor == 1) {
      return aim;
    }
    return (query.alphas().size() == 1
            ? Text.percent(Math.max(0, 1 - 2 * query.alphas().get(0)))
            : "1 - 2 alpha")
        + " (the bound proven for jackknife+, which usually covers about "
        + aim
        + ")";
  }

  private static String over(Assumptions assumptions, Query query, CallDiagnostics diagnostics) {
    List<String> whom = new ArrayList<>();
    String nouns = assumptions.noun() + "s";
    if (diagnostics.patterns.contains(ObservationPattern.TREATED)) {
      whom.add("treated " + nouns);
    }
    if (diagnostics.patterns.contains(ObservationPattern.CONTROL)) {
      whom.add("control " + nouns);
    }
    if (whom.isEmpty() || diagnostics.patterns.contains(ObservationPattern.NEW)) {
      whom.add(
          Text.name(query.population())
              + (diagnostics.patterns.contains(ObservationPattern.NEW) ? " new " : " ")
              + nouns);
    }
    return ", on average over "
        + String.join(" and over ", whom)
        + population(assumptions)
        + within(assumptions);
  }

  private static String population(Assumptions assumptions) {
    if (assumptions.survey() != Assumptions.Survey.NONE) {
      return " of the population that the survey weights stand for";
    }
    return assumptions.shifted() ? " of the target population" : "";
  }

  private static String effect(Assumptions assumptions) {
    return "the " + assumptions.noun() + "'s " + aggregate(assumptions) + "effect";
  }

  private static String aggregate(Assumptions assumptions) {
    CalibrationOptions options = assumptions.options();
    return options.level() == Level.CLUSTER ? Text.name(options.aggregate()) + " " : "";
  }

  private static String nullHolds(Assumptions assumptions, Query query) {
    if (Margins.isRange(query)) {
      return effect(assumptions) + " lies " + Margins.range(query);
    }
    return effect(assumptions)
        + switch (query.direction()) {
          case POSITIVE -> " is at most ";
          case NEGATIVE -> " is at least ";
          case EITHER -> " is exactly ";
        }
        + Text.number(query.margin());
  }

  private static String confounding(Query query) {
    if (query.gammas().size() == 1 && query.gammas().get(0) == 1) {
      return "there is no hidden confounding";
    }
    return "hidden confounding changes the odds of treatment by at most a factor of "
        + (query.gammas().size() == 1 ? Text.number(query.gammas().get(0)) : "gamma");
  }

  private static String draws(Assumptions assumptions) {
    String draws = assumptions.draw().equals("row") ? "units" : "clusters";
    boolean target = assumptions.shifted() && assumptions.survey() == Assumptions.Survey.NONE;
    return (target ? "the study's " : "") + draws + " are independent draws from one population";
  }

  /** Every cluster counts equally, however few of its members are in the group. */
  private static String within(Assumptions assumptions) {
    if (!assumptions.clustered()) {
      return assumptions.grouped() ? " within each group" : "";
    }
    return assumptions.grouped()
        ? " within each group (first a random new cluster among those with members in the group,"
            + " then one of those members at random)"
        : " (each a random member of a new cluster)";
  }

  private static String densityRatio(Assumptions assumptions) {
    return "the density ratio is right"
        + (assumptions.draw().equals("row") ? "" : " for whole clusters");
  }

  /** The treated of a target are the study's treated, reweighted, only if they are chosen alike. */
  private static String sameInTarget(Query query, CallDiagnostics diagnostics) {
    boolean byArm =
        diagnostics.patterns.stream()
            .anyMatch(pattern -> pattern.population(query) != Population.ALL);
    return (byArm ? "outcomes and the chance of treatment depend" : "outcomes depend")
        + " on the covariates in the target as in the study";
  }

  /** Delta is spent anew on each of these, so the chance that some one falls short is larger. */
  private static String separately(
      Assumptions assumptions, Query query, CallDiagnostics diagnostics) {
    List<String> each = new ArrayList<>();
    if (assumptions.grouped()) {
      each.add("group");
    }
    if (diagnostics.patterns.size() > 1) {
      each.add(diagnostics.patterns.contains(ObservationPattern.NEW) ? "kind of unit" : "arm");
    }
    if (query.alphas().size() > 1) {
      each.add("alpha");
    }
    if (query.gammas().size() > 1) {
      each.add("gamma");
    }
    if (diagnostics.crossFitted) {
      each.add("cross-fit");
    }
    return each.isEmpty() ? "" : ", separately for each " + and(each);
  }

  private static List<String> forPac(Assumptions assumptions, Query query) {
    List<String> assumed = new ArrayList<>();
    boolean known =
        assumptions.propensity() == Assumptions.Propensity.CONSTANT
            || !query.propensityRange().isEmpty();
    if (!known || (assumptions.shifted() && query.maxShift().isEmpty())) {
      assumed.add(
          "no weight exceeds that of the heaviest calibration row (a unit that does is unbounded)");
    }
    assumed.add(
        query.seed().isEmpty()
            ? "the rows' order is unrelated to their outcomes"
            : "the seed was drawn at random or the rows' order is unrelated to their outcomes");
    return assumed;
  }

  private static boolean isNested(Assumptions assumptions, CallDiagnostics diagnostics) {
    return diagnostics.patterns.contains(ObservationPattern.NEW)
        && assumptions.workflow() != null
        && assumptions.workflow().newUnits != NewUnits.BONFERRONI;
  }

  private static String byBonferroni(Assumptions assumptions, CallDiagnostics diagnostics) {
    return isNested(assumptions, diagnostics)
        ? " (by Bonferroni intervals, since nested ones give no test)"
        : "";
  }

  private static String and(List<String> items) {
    int last = items.size() - 1;
    if (last == 0) {
      return items.get(0);
    }
    return String.join(", ", items.subList(0, last))
        + (last > 1 ? ", and " : " and ")
        + items.get(last);
  }

  private static String unseen(Assumptions assumptions) {
    return switch (assumptions.options().resampling()) {
      case SPLIT -> "the models were fitted on other rows";
      case CV_PLUS, JACKKNIFE_PLUS ->
          "each fold's model was fitted in the same way on all the other folds";
      case OUT_OF_BAG -> "no prediction comes from a tree that saw its " + assumptions.draw();
    };
  }
}
