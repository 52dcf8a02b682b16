package org.causalband.internal.inference;

import java.util.ArrayList;
import java.util.List;
import org.causalband.CalibrationOptions;
import org.causalband.Level;
import org.causalband.Method;
import org.causalband.NewUnits;
import org.causalband.Pruning;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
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
    String claim =
        "each interval contains "
            + target
            + " with probability at least "
            + coverage(query, factor(assumptions))
            + over(assumptions, query, diagnostics);
    return sentence(assumptions, query, claim, confounding(query));
  }

  static String pValues(Assumptions assumptions, Query query, CallDiagnostics diagnostics) {
    String claim =
        "the chance that "
            + nullHolds(assumptions, query)
            + " and its p-value is at most alpha is at most "
            + (factor(assumptions) == 1 ? "alpha" : "twice alpha")
            + over(assumptions, query, diagnostics)
            + byBonferroni(assumptions, diagnostics);
    return sentence(assumptions, query, claim, confounding(query));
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
    return sentence(assumptions, query, claim, null);
  }

  static String selection(Assumptions assumptions, Query query, long seed) {
    String claim =
        "among the selected, the expected share for which "
            + nullHolds(assumptions, query)
            + " is at most "
            + Text.percent(query.fdr())
            + (query.pruning() == Pruning.DETERMINISTIC ? "" : " (pruned with seed " + seed + ")");
    return sentence(assumptions, query, claim, confounding(query));
  }

  static String intervalOutcomes(Assumptions assumptions, Query query) {
    return "Each interval contains the whole of the unit's interval-valued outcome with probability"
        + " at least "
        + coverage(query, 1)
        + (assumptions.grouped() ? " within each group" : "")
        + ", assuming that "
        + and(List.of(draws(assumptions), "the models were fitted on other rows"))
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
      Assumptions assumptions, Query query, String claim, String confounding) {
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
      assumed.add("the density ratio is right");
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
    if (assumptions.workflow() == null) {
      assumed.add(unseen(assumptions));
    }
    if (query.method() == Method.PAC
        && query.propensityRange().isEmpty()
        && assumptions.propensity() != Assumptions.Propensity.CONSTANT) {
      assumed.add("no weight exceeds the largest in the calibration");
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
      return "For all but " + Text.percent(query.delta()) + " of calibration samples, " + body;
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
        + (assumptions.grouped() ? " within each group" : "")
        + (assumptions.clustered() ? " (each a random member of a new cluster)" : "");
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
    return (assumptions.draw().equals("row") ? "units" : "clusters")
        + " are independent draws from one population";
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
