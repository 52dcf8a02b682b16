package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.each;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.causalband.internal.data.CovariateRules;
import org.causalband.internal.data.CovariateRules.Policy;
import org.causalband.internal.data.CovariateRules.Storage;
import org.causalband.internal.data.MissingCodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CovariateRulesTest {
  private static List<String> read(Policy policy, Storage storage, String format, int levels) {
    CovariateRules rules = new CovariateRules(policy, null, null);
    String[] labels = new String[300];
    Arrays.setAll(labels, row -> String.format(Locale.ROOT, format, 1 + row % levels));
    rules.add("x", storage, Column.of(labels));
    return rules.warnings();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "%d | 3 | only numbers",
        "%d.5 | 300 | only numbers",
        "%d years | 40 | looks like numbers",
        "$%d,000 | 40 | looks like numbers",
        "%02djan2020 | 28 | looks like dates",
        "%02d.01.2020 | 28 | looks like dates",
        "March %d, 2020 | 28 | looks like dates",
        "P%d | 200 | 200 levels in 300 rows"
      })
  void textThatIsHardlyACategoryIsWarnedOf(String format, int levels, String words) {
    assertThat(read(Policy.ENCODED, Storage.TEXT, format, levels))
        .singleElement()
        .asString()
        .contains(words);
    if (words.startsWith("looks")) {
      assertThatThrownBy(() -> read(Policy.FILE, Storage.TEXT, format, levels))
          .hasMessageContaining("--text");
    }
  }

  @Test
  void soundCategoriesAreNotWarnedOf() {
    assertThat(read(Policy.FILE, Storage.CATEGORY, "%d", 40)).isEmpty();
    assertThat(read(Policy.FILE, Storage.TEXT, "%d mg", 4)).isEmpty();
    assertThat(read(Policy.FILE, Storage.TEXT, "clinic %d", 60)).isEmpty();
    assertThat(read(Policy.AS_IS, Storage.TEXT, "P%d", 300)).isEmpty();
    assertThat(read(Policy.AS_IS, Storage.DATE, "%d", 300)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 10, -99, -99",
    "0, 10, -9, -8",
    "1, 2, 7, 9",
    "1, 5, 98, 99",
    "18, 90, 999, -1",
    "18, 90, 999, -99",
    "0, 200000, -9, -9",
    "15, 45, 99.9, 99.9"
  })
  void codesForMissingAreNoticed(int least, int most, double code, double other) {
    double[] values =
        each(
            400,
            i ->
                i < 3
                    ? code
                    : i < 6 ? other : least + Math.floor((i - 6) * (most - least) / 393.0));
    assertThat(MissingCodes.warnings("It", Column.of(values)))
        .singleElement()
        .asString()
        .contains("--missing");
  }

  @Test
  void soundNumbersAreHardlyEverTakenForCodes() {
    Random random = new Random(1);
    List<DoubleSupplier> sound =
        List.of(
            () -> random.nextInt(100),
            () -> 1 + random.nextInt(9),
            () -> random.nextInt(3) - 1,
            () -> 2 * random.nextInt(4) - 3,
            () -> Math.rint(3 * random.nextGaussian()),
            () -> Math.rint(2 + random.nextGaussian()),
            () -> Math.floor(random.nextExponential()),
            () -> Math.rint(Math.exp(2 + random.nextGaussian())),
            () -> Math.min(99, Math.rint(80 + 10 * random.nextGaussian())));
    int alarms = 0;
    for (int run = 0; run < 1800; run++) {
      DoubleSupplier draw = sound.get(run % sound.size());
      alarms +=
          MissingCodes.warnings("It", Column.of(each(30 + run / 4, i -> draw.getAsDouble())))
              .size();
    }
    assertThat(alarms).isLessThanOrEqualTo(3);
  }

  @Test
  void aJavaFitSaysWhatIsMissingAndWhatLooksWrong() {
    Random random = new Random(2);
    double[] y = each(200, i -> i < 4 ? -99 : random.nextGaussian());
    double[][] x =
        IntStream.range(0, 200)
            .mapToObj(i -> new double[] {random.nextDouble(), i < 7 ? Double.NaN : Math.exp(y[i])})
            .toArray(double[][]::new);
    Fit fit =
        CausalBand.withDefaults()
            .withOutcomeModel(Learners.WRONG)
            .withSeed(1)
            .fit(Study.of(x).withOutcome(y, each(200, i -> i % 2)).withPropensity(0.5));
    assertThat(Fixtures.values(fit.covariates(), "missing")).containsExactly(0, 7);
    assertThat(String.join(" ", fit.warnings()))
        .contains("'x1' is a copy", "outcome is -99 in 4 rows");
  }
}
