package org.causalband;

import java.util.ArrayList;
import java.util.List;
import org.causalband.internal.Text;

/** The one sentence that each result carries. */
final class Guarantees {
  private static final String NOTHING = "Nothing is guaranteed";

  private Guarantees() {}

  static String intervals(Traits traits, Question question, Notes notes) {
    Query query = question.query();
    boolean nested = question.nestable() && isNested(traits, notes);
    if (nested && traits.workflow().newUnits == NewUnits.NESTED_INEXACT) {
      return NOTHING
          + " for units without an observed outcome: the inexact nested method aims at "
          + coverage(query, 1)
          + " coverage but is not calibrated.";
    }
    String target =
        question.outcome() == null
            ? effect(traits)
            : "the "
                + traits.noun()
                + "'s "
                + aggregate(traits)
                + "outcome Y("
                + question.outcome().ordinal()
                + ")";
    String claim =
        "each interval contains "
            + target
            + " with probability at least "
            + coverage(query, factor(traits))
            + over(traits, query, notes);
    return sentence(traits, query, claim, confounding(query));
  }

  static String pValues(Traits traits, Query query, Notes notes) {
    String claim =
        "the chance that "
            + nullHolds(traits, query)
            + " and its p-value is at most alpha is at most "
            + (factor(traits) == 1 ? "alpha" : "twice alpha")
            + over(traits, query, notes)
            + byBonferroni(traits, notes);
    return sentence(traits, query, claim, confounding(query));
  }

  static String gammaValues(Traits traits, Query query, Notes notes) {
    String claim =
        "the chance that "
            + nullHolds(traits, query)
            + " and its gamma value is above the true strength of hidden confounding is at most "
            + (query.alphas.length == 1
                ? Text.percent(Math.min(1, factor(traits) * query.alphas[0]))
                : factor(traits) == 1 ? "alpha" : "twice alpha")
            + over(traits, query, notes)
            + byBonferroni(traits, notes);
    return sentence(traits, query, claim, null);
  }

  static String selection(Traits traits, Query query, long seed) {
    String claim =
        "among the selected, the expected share for which "
            + nullHolds(traits, query)
            + " is at most "
            + Text.percent(query.fdr)
            + (query.pruning == Pruning.DETERMINISTIC ? "" : " (pruned with seed " + seed + ")");
    return sentence(traits, query, claim, confounding(query));
  }

  static String intervalOutcomes(Traits traits, Query query) {
    return "Each interval contains the whole of the unit's interval-valued outcome with probability"
        + " at least "
        + coverage(query, 1)
        + (traits.grouped() ? " within each group" : "")
        + ", assuming that "
        + and(List.of(draws(traits), "the models were fitted on other rows"))
        + ".";
  }

  static String curve(Traits traits) {
    return "These shares describe the intervals of these "
        + traits.noun()
        + "s; each interval has its guarantee, but nothing is guaranteed about the shares.";
  }

  static String summary(Traits traits) {
    return "This describes the calibration and guarantees nothing; effective_size is the number of"
        + " equally weighted "
        + traits.draw()
        + "s that an arm is worth for everyone, and effective_size_other for the other arm.";
  }

  private static String sentence(Traits traits, Query query, String claim, String confounding) {
    List<String> assumed = new ArrayList<>();
    if (confounding != null) {
      assumed.add(confounding);
    }
    assumed.add(
        switch (traits.propensity()) {
          case CONSTANT -> "the chance of treatment is the constant given";
          case GIVEN -> "the propensity is right (coverage is approximate if it was estimated)";
          case FITTED -> "the fitted propensity is right (coverage is approximate otherwise)";
        });
    if (traits.shifted()) {
      assumed.add("the density ratio is right");
    }
    assumed.add(draws(traits));
    if (traits.workflow() == null) {
      assumed.add("the models were fitted on other rows");
    }
    if (query.method == Method.PAC
        && query.propensityRange == null
        && traits.propensity() != Traits.Propensity.CONSTANT) {
      assumed.add("no weight exceeds the largest in the calibration");
    }
    String body = claim + ", assuming that " + and(assumed) + ".";
    String doubt = doubt(traits, query);
    if (doubt != null) {
      return NOTHING + ", because " + doubt + "; the aim is that " + body;
    }
    if (query.method == Method.PAC) {
      return "For all but " + Text.percent(query.delta) + " of calibration samples, " + body;
    }
    return Character.toUpperCase(body.charAt(0)) + body.substring(1);
  }

  /** Why no theorem applies, or null. */
  private static String doubt(Traits traits, Query query) {
    CalibrationOptions options = traits.options();
    if (options.clipPropensity() > 0) {
      return "propensities were clipped at " + Text.number(options.clipPropensity());
    }
    if (options.resampling() == Resampling.CV_PLUS) {
      return "weighted CV+ has no proven bound, though it covers well in simulations";
    }
    if (options.resampling() == Resampling.JACKKNIFE_PLUS && query.method == Method.SHARP) {
      return "method 'sharp' is proven for a split and not for jackknife+";
    }
    return null;
  }

  /** Jackknife+ is proven at twice its alpha. */
  private static int factor(Traits traits) {
    return traits.options().resampling() == Resampling.JACKKNIFE_PLUS ? 2 : 1;
  }

  private static String coverage(Query query, int factor) {
    String aim = query.alphas.length == 1 ? Text.percent(1 - query.alphas[0]) : "1 - alpha";
    if (factor == 1) {
      return aim;
    }
    return (query.alphas.length == 1
            ? Text.percent(Math.max(0, 1 - 2 * query.alphas[0]))
            : "1 - 2 alpha")
        + " (the bound proven for jackknife+, which usually covers about "
        + aim
        + ")";
  }

  private static String over(Traits traits, Query query, Notes notes) {
    List<String> whom = new ArrayList<>();
    String nouns = traits.noun() + "s";
    if (notes.kinds.contains(Kind.TREATED)) {
      whom.add("treated " + nouns);
    }
    if (notes.kinds.contains(Kind.CONTROL)) {
      whom.add("control " + nouns);
    }
    if (whom.isEmpty() || notes.kinds.contains(Kind.NEW)) {
      whom.add(
          Text.name(query.population) + (notes.kinds.contains(Kind.NEW) ? " new " : " ") + nouns);
    }
    return ", on average over "
        + String.join(" and over ", whom)
        + (traits.shifted() ? " of the target population" : "")
        + (traits.grouped() ? " within each group" : "")
        + (traits.clustered() ? " (each a random member of a new cluster)" : "");
  }

  private static String effect(Traits traits) {
    return "the " + traits.noun() + "'s " + aggregate(traits) + "effect";
  }

  private static String aggregate(Traits traits) {
    CalibrationOptions options = traits.options();
    return options.level() == Level.CLUSTER ? Text.name(options.aggregate()) + " " : "";
  }

  private static String nullHolds(Traits traits, Query query) {
    return effect(traits)
        + switch (query.direction) {
          case POSITIVE -> " is at most ";
          case NEGATIVE -> " is at least ";
          case EITHER -> " is exactly ";
        }
        + Text.number(query.margin);
  }

  private static String confounding(Query query) {
    if (query.gammas.length == 1 && query.gammas[0] == 1) {
      return "there is no hidden confounding";
    }
    return "hidden confounding changes the odds of treatment by at most a factor of "
        + (query.gammas.length == 1 ? Text.number(query.gammas[0]) : "gamma");
  }

  private static String draws(Traits traits) {
    return (traits.draw().equals("row") ? "units" : "clusters")
        + " are independent draws from one population";
  }

  private static boolean isNested(Traits traits, Notes notes) {
    return notes.kinds.contains(Kind.NEW)
        && traits.workflow() != null
        && traits.workflow().newUnits != NewUnits.BONFERRONI;
  }

  private static String byBonferroni(Traits traits, Notes notes) {
    return isNested(traits, notes)
        ? " (by Bonferroni intervals, since nested ones give no test)"
        : "";
  }

  private static String and(List<String> items) {
    int last = items.size() - 1;
    return String.join(", ", items.subList(0, last))
        + (last > 1 ? ", and " : " and ")
        + items.get(last);
  }
}
