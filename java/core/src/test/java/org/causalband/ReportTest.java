package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.causalband.internal.kernel.Logistic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a report claims of studies without an effect, and of studies with a clear one. */
class ReportTest {
  private static final String CLAIM = "it is evidence that treatment changed";

  private static final Pattern HEADLINE = Pattern.compile("the drug (raised|lowered)|for at least");

  private final Random random = new Random(1);

  @TempDir Path folder;

  enum Kind {
    TRIAL,
    OBSERVATIONAL,
    CLUSTER_TRIAL
  }

  /** In a cluster trial, 15% of clinics are 20 times as large and 3 times as noisy. */
  private Study study(Kind kind, double effect) {
    List<double[]> rows = new ArrayList<>();
    for (int draw = 0; draw < (kind == Kind.CLUSTER_TRIAL ? 100 : 400); draw++) {
      double x = random.nextGaussian();
      double treated =
          random.nextDouble() < (kind == Kind.OBSERVATIONAL ? Logistic.probability(x - 0.5) : 0.5)
              ? 1
              : 0;
      boolean large = kind == Kind.CLUSTER_TRIAL && random.nextDouble() < 0.15;
      double shared = random.nextGaussian();
      for (int member = 0; member < (large ? 40 : kind == Kind.CLUSTER_TRIAL ? 2 : 1); member++) {
        double noise =
            (large ? 3 : Math.exp(x / 4)) * (shared + random.nextGaussian()) / Math.sqrt(2);
        rows.add(new double[] {x, treated, draw, x + effect * treated + noise});
      }
    }
    IntFunction<double[]> column = j -> each(rows.size(), i -> rows.get(i)[j]);
    Study study =
        Study.of(rows.stream().map(row -> new double[] {row[0]}).toArray(double[][]::new))
            .withOutcome(column.apply(3), column.apply(1));
    return switch (kind) {
      case TRIAL -> study.withPropensity(0.5);
      case OBSERVATIONAL -> study;
      case CLUSTER_TRIAL -> study.withPropensity(0.5).with("cluster", Column.of(column.apply(2)));
    };
  }

  private Fit fit(Kind kind, double effect) {
    return CausalBand.withDefaults()
        .with(Score.MEAN)
        .withSeed(1)
        .withOutcomeModel(Learners.MEAN)
        .withPropensityModel(Learners.LOGISTIC)
        .fit(study(kind, effect));
  }

  private String page(Fit fit) throws IOException {
    Path path = folder.resolve("report.html");
    fit.report(path, QUERY, Captions.of("pain", "the drug", List.of("x")), null);
    return Files.readString(path);
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void noiseIsSeldomAFinding(Kind kind) throws IOException {
    int claims = 0;
    int headlines = 0;
    int aboveAlpha = 0;
    for (int run = 0; run < 50; run++) {
      Fit fit = fit(kind, 0);
      String page = page(fit);
      claims += page.contains(CLAIM) ? 1 : 0;
      headlines += HEADLINE.matcher(page).find() ? 1 : 0;
      assertThat(
              page.contains("is drawn up here")
                  || kind == Kind.CLUSTER_TRIAL
                  || page.contains(CLAIM))
          .isTrue();
      Intervals effects = fit.predictEffect();
      aboveAlpha += coverage(effects, new double[effects.size()]) < 0.9 ? 1 : 0;
    }
    assertThat(claims).isLessThanOrEqualTo(2);
    assertThat(headlines).isLessThanOrEqualTo(5);
    // Uneven weights make the observational intervals cautious, so the control fails only in
    // trials.
    if (kind != Kind.OBSERVATIONAL) {
      assertThat(aboveAlpha).as("a count of rows set against alpha alone").isGreaterThan(2);
    }
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void aClearEffectIs(Kind kind) throws IOException {
    for (int run = 0; run < 5; run++) {
      assertThat(page(fit(kind, kind == Kind.CLUSTER_TRIAL ? 7 : 3)))
          .containsSubsequence("the drug raised pain by", "raised pain for at least", CLAIM);
    }
  }

  @Test
  void chanceComesFirstAndClustersCountEqually() throws IOException {
    Fit fit = fit(Kind.CLUSTER_TRIAL, 0);
    String page = page(fit);
    Matcher shares =
        Pattern.compile("chance alone could take that to ([0-9.]+)%\\. Here ([0-9.]+)% do")
            .matcher(page);
    assertThat(shares.find()).isTrue();
    assertThat(Double.parseDouble(shares.group(1))).isBetween(15.0, 25.0);
    assertThat(Double.parseDouble(shares.group(2))).isLessThan(12);
    assertThat(page).contains("count each cluster equally");
    assertThat(shares.start()).isLessThan(page.indexOf("wholly above zero"));
  }
}
