package org.causalband.internal.population;

import java.util.ArrayList;
import java.util.List;
import org.causalband.Level;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Margins;

/** The sentence that each statement about a population carries. */
final class Statements {
  private Statements() {}

  static String average(Assumptions assumptions, Query query) {
    return sentence(
        assumptions,
        query,
        "the average "
            + (isWhole(assumptions) ? "of the clusters' " + effect(assumptions) + "s" : "effect")
            + " over "
            + whom(assumptions, query)
            + " lies between lower and upper with "
            + confidence(query)
            + (query.gammas().equals(List.of(1.0))
                ? ""
                : " (estimate is for no hidden confounding)"));
  }

  static String share(Assumptions assumptions, Query query) {
    return sentence(
        assumptions,
        query,
        "among "
            + whom(assumptions, query)
            + ", the share whose "
            + effect(assumptions)
            + switch (query.direction()) {
              case POSITIVE -> " is above ";
              case NEGATIVE -> " is below ";
              case EITHER -> Margins.isRange(query) ? " is outside the range " : " differs from ";
            }
            + (Margins.isRange(query) ? Margins.range(query) : Text.number(query.margin()))
            + " lies between at_least and at_most, each end with "
            + confidence(query)
            + " and however a "
            + assumptions.noun()
            + "'s two outcomes are related");
  }

  private static boolean isWhole(Assumptions assumptions) {
    return assumptions.options().level() == Level.CLUSTER;
  }

  private static String effect(Assumptions assumptions) {
    return (isWhole(assumptions) ? Text.name(assumptions.options().aggregate()) + " " : "")
        + "effect";
  }

  private static String confidence(Query query) {
    return Text.percent(query.confidence()) + " confidence in large samples";
  }

  private static String whom(Assumptions assumptions, Query query) {
    return (query.population() == Population.ALL ? "" : "the ")
        + Text.name(query.population())
        + " "
        + assumptions.noun()
        + "s"
        + (assumptions.grouped() ? " of each group" : "")
        + (assumptions.shifted() ? " in the population that the weights stand for" : "")
        + (assumptions.clustered() ? " (with each cluster counted equally)" : "");
  }

  private static String sentence(Assumptions assumptions, Query query, String claim) {
    List<String> assumed = new ArrayList<>();
    assumed.add(
        query.gammas().equals(List.of(1.0))
            ? "there is no hidden confounding"
            : "hidden confounding changes the odds of treatment by at most a factor of "
                + (query.gammas().size() == 1 ? Text.number(query.gammas().get(0)) : "gamma"));
    assumed.add(
        switch (assumptions.propensity()) {
          case CONSTANT -> "the chance of treatment is the constant given";
          case GIVEN -> "the propensity is right";
          case FITTED -> "the fitted propensity is right";
        });
    if (assumptions.shifted()) {
      assumed.add("the weights are right and say no more of treatment than the covariates do");
    }
    if (assumptions.workflow() == null) {
      assumed.add("each row's predictions come from models that did not see it");
    }
    String body =
        claim
            + ", assuming that "
            + String.join(", ", assumed)
            + ", and "
            + (assumptions.draw().equals("row") ? "units" : "clusters")
            + " are independent draws from one population.";
    double clipped = assumptions.options().clipPropensity();
    return clipped > 0
        ? "Nothing is guaranteed, because propensities were clipped at "
            + Text.number(clipped)
            + "; the aim is that "
            + body
        : Character.toUpperCase(body.charAt(0)) + body.substring(1);
  }
}
