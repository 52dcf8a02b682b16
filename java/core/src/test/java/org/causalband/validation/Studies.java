package org.causalband.validation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.causalband.Calibration;
import org.causalband.Fit;
import org.causalband.Intervals;
import org.causalband.Method;
import org.causalband.Query;

/** The long simulations that run in Java. Usage: Studies STUDY OUT */
public final class Studies {
  private static final Query PLAIN = Query.withDefaults();
  private static final int RUNS = 200;
  private static final int ROWS = 1000;

  private final List<String> lines = new ArrayList<>(List.of("quantity,value"));
  private final Random random = new Random(1);

  private Studies() {}

  public static void main(String[] arguments) throws IOException {
    Studies studies = new Studies();
    switch (arguments[0]) {
      case "population_errors" -> studies.populationErrors();
      case "correlation_noise" -> studies.correlationNoise();
      case "correlation_wrong" -> studies.wrongCorrelation();
      case "worst_case" -> studies.worstCase();
      default -> throw new IllegalArgumentException("There is no study " + arguments[0]);
    }
    Files.write(Path.of(arguments[1]), studies.lines);
  }

  private void add(String setting, String measure, double value) {
    lines.add("\"" + setting + " | " + measure + "\"," + value);
  }

  private void populationErrors() {
    for (Design design : Design.values()) {
      for (int run = 0; run < 1000; run++) {
        Fit fit = design.fit(run);
        design
            .errors(fit, design.gamma())
            .forEach((measure, wrong) -> add(design.title, measure, wrong ? 1 : 0));
        if (design.gamma() > 1) {
          design
              .errors(fit, 1)
              .forEach((measure, wrong) -> add("the same, ignoring Γ", measure, wrong ? 1 : 0));
        }
      }
    }
  }

  private void correlationNoise() {
    for (Noise noise : Noise.values()) {
      correlated(noise.title, noise, 1, 1);
    }
    correlated("normal, confounded at Γ = 2", Noise.NORMAL, 2, 2);
    correlated("the same, ignoring Γ", Noise.NORMAL, 2, 1);
  }

  private void correlated(String setting, Noise noise, double gamma, double allowed) {
    Query query = PLAIN.withGamma(allowed);
    for (int run = 0; run < RUNS; run++) {
      for (double correlation : new double[] {0, 0.5}) {
        Calibration calibration = noise.draw(ROWS, correlation, gamma, random).calibration();
        Noise.Draw units = noise.draw(ROWS, correlation, gamma, random);
        Intervals found =
            calibration.predictEffect(units.unobserved(), query.withCorrelation(correlation));
        double bonferroni = units.width(calibration.predictEffect(units.unobserved(), query));
        add(setting, "coverage, ρ " + correlation, units.coverage(found));
        add(setting, "width, ρ " + correlation, units.width(found) / bonferroni);
      }
    }
  }

  private void wrongCorrelation() {
    double[] correlations = {-0.5, 0, 0.5, 0.8};
    for (double truth : correlations) {
      for (int run = 0; run < RUNS; run++) {
        Calibration calibration = Noise.NORMAL.draw(ROWS, truth, 1, random).calibration();
        Noise.Draw units = Noise.NORMAL.draw(ROWS, truth, 1, random);
        for (double assumed : correlations) {
          Query query = PLAIN.withCorrelation(assumed);
          double covered = units.coverage(calibration.predictEffect(units.unobserved(), query));
          add("true ρ " + truth, "assumed " + assumed, covered);
        }
        add(
            "true ρ " + truth,
            "Bonferroni",
            units.coverage(calibration.predictEffect(units.unobserved())));
      }
    }
  }

  private void worstCase() {
    for (int rows : new int[] {100, 1000}) {
      for (int gamma = 2; gamma <= 3; gamma++) {
        String setting = rows + " rows, Γ " + gamma;
        Query query = PLAIN.withGamma(gamma);
        for (int run = 0; run < 1000; run++) {
          add(setting, "marginal", WorstCaseCoverage.of(rows, query, gamma, random));
          add(
              setting,
              "sharp",
              WorstCaseCoverage.of(rows, query.with(Method.SHARP), gamma, random));
          add(setting, "ignoring Γ", WorstCaseCoverage.of(rows, PLAIN, gamma, random));
        }
      }
    }
  }
}
