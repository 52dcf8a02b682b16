package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mixed;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.values;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.junit.jupiter.api.Test;

class SelectionTest {
  /** Jin and Candès's definition, in whole numbers; {@code level} is in twentieths. */
  private static double[] definition(
      double[] scores, double[] weights, double[] s, double[] w, int level, double xi) {
    int m = s.length;
    double whole = Arrays.stream(weights).sum();
    double[] tail = each(m, j -> Sums.over(scores.length, i -> scores[i] >= s[j] ? weights[i] : 0));
    double[] count = new double[m];
    for (int unit = 0; unit < m; unit++) {
      int j = unit;
      double[] others = each(m, l -> l == j ? 0 : tail[l] + (s[j] >= s[l] ? w[j] : 0));
      Arrays.sort(others);
      int rejected =
          IntStream.rangeClosed(1, m)
              .filter(k -> others[k - 1] * 20 * m <= (whole + w[j]) * level * k)
              .max()
              .orElseThrow();
      count[j] =
          (tail[j] + w[j]) * 20 * m <= (whole + w[j]) * level * rejected ? xi * rejected : INF;
    }
    int most =
        IntStream.rangeClosed(0, m)
            .filter(r -> Arrays.stream(count).filter(c -> c <= r).count() >= r)
            .max()
            .orElseThrow();
    return each(m, j -> count[j] <= most ? 1 : 0);
  }

  private static PredictionFrame frame(int treated, double[] y, double[] weights) {
    return arm(treated, 0.5, y).shift(weights).build();
  }

  @Property(seed = "10", tries = 3000)
  void matchesTheQuadraticDefinitionWithTies(
      @ForAll long seed, @ForAll boolean shared, @ForAll @IntRange(min = 1, max = 2) int gamma) {
    Random random = new Random(seed);
    int spread = 1 + random.nextInt(4);
    double[] scores = each(5 + random.nextInt(60), i -> random.nextInt(12));
    double[] weights = each(scores.length, i -> 1 + random.nextInt(spread));
    double[] s = each(1 + random.nextInt(25), i -> 5 + random.nextInt(11));
    double[] w = each(s.length, i -> 1 + random.nextInt(spread));
    int level = 1 + random.nextInt(9);
    Query query =
        QUERY
            .withFdr(gamma * level / 20.0)
            .withGamma(gamma)
            .withSeed(seed)
            .with(shared ? Pruning.SHARED : Pruning.DETERMINISTIC);
    Selection found =
        Conformal.conformalize(frame(0, scores, weights)).selectUnits(frame(1, s, w), query);
    double xi = shared ? new Draws(seed, "pruning TREATED").uniform() : 1;
    assertThat(values(found, "selected")).isEqualTo(definition(scores, weights, s, w, level, xi));
  }

  @Test
  void eachArmRunsAtHalfTheLevel() {
    Calibration calibration = Conformal.conformalize(study(2000, 1, false));
    PredictionFrame units = study(300, 2, false);
    int[] treated = Rows.filter(Rows.all(300), row -> values(units, "treated")[row] == 1);
    Selection both = calibration.selectUnits(units, QUERY.withFdr(0.2).withSeed(1));
    Selection one = calibration.selectUnits(take(units, treated), QUERY.withFdr(0.1).withSeed(1));
    assertThat(Rows.take(values(both, "selected"), treated))
        .isEqualTo(values(one, "selected"))
        .contains(0, 1);
    assertThat(values(both, "p_value"))
        .isEqualTo(values(calibration.pValues(units, QUERY), "p_value"));
    assertThatThrownBy(() -> calibration.selectUnits(mixed(units), QUERY))
        .hasMessageContainingAll("row 0", "observed");
  }
}
