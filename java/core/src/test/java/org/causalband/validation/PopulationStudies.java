package org.causalband.validation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.causalband.AverageEffect;
import org.causalband.Fit;
import org.causalband.Query;
import org.causalband.ShareAffected;

/** How often statements about a population are wrong. Usage: PopulationStudies OUT RUNS */
public final class PopulationStudies {
  private PopulationStudies() {}

  /** Whether each statement is wrong in one simulated study. */
  public static Map<String, Boolean> errors(Design design, Fit fit, double gamma) {
    Query query = Query.withDefaults().withGamma(gamma);
    ShareAffected share = fit.shareAffected(query);
    AverageEffect average = fit.averageEffect(query);
    Map<String, Boolean> wrong = new LinkedHashMap<>();
    wrong.put("at_least too high", share.atLeast(0) > design.share());
    wrong.put("at_most too low", share.atMost(0) < design.share());
    wrong.put(
        "average effect missed",
        average.lower(0) > design.averageEffect() || average.upper(0) < design.averageEffect());
    return wrong;
  }

  public static void main(String[] arguments) throws IOException {
    List<String> lines = new ArrayList<>(List.of("quantity,value"));
    for (Design design : Design.values()) {
      for (int run = 0; run < Integer.parseInt(arguments[1]); run++) {
        Fit fit = design.fit(run);
        add(lines, design.title, errors(design, fit, design.gamma()));
        if (design.gamma() > 1) {
          add(lines, "the same, ignoring Γ", errors(design, fit, 1));
        }
      }
    }
    Files.write(Path.of(arguments[0]), lines);
  }

  private static void add(List<String> lines, String setting, Map<String, Boolean> errors) {
    errors.forEach(
        (measure, wrong) -> lines.add("\"" + setting + " | " + measure + "\"," + (wrong ? 1 : 0)));
  }
}
