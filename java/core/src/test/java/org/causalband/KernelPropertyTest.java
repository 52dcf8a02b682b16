package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.take;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.fraction.BigFraction;
import org.causalband.internal.Rows;
import org.causalband.internal.Sums;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Sides;

/** Holds the kernel to its definition, computed row by row in exact fractions. */
class KernelPropertyTest {
  private static final BigFraction ONE = BigFraction.ONE;

  /** Small whole numbers and simple fractions, so that ties and exact boundaries are common. */
  private static final class Case {
    final Random random;
    final int n;
    final Arm arm;
    final double[] y;
    final double[] scale;
    final BigFraction[] propensity;
    final BigFraction[] shift;
    final BigFraction alpha;
    final BigFraction gamma;
    final Calibration calibration;
    final PredictionFrame unit;

    Case(long seed) {
      random = new Random(seed);
      n = 1 + random.nextInt(40);
      arm = Arm.values()[random.nextInt(2)];
      boolean even = random.nextBoolean();
      boolean shifted = random.nextInt(3) == 0;
      // Row n is the new unit.
      y = each(n + 1, i -> i == n ? random.nextInt(25) - 12 : random.nextInt(13) - 6);
      scale = each(n + 1, i -> shifted ? 1 << random.nextInt(2) : 1);
      propensity = fractions(() -> new BigFraction(even ? 2 : 1 + random.nextInt(9), 10));
      shift = fractions(() -> new BigFraction(shifted ? 1 + random.nextInt(3) : 1));
      alpha = new BigFraction(1 + random.nextInt(10), 20);
      gamma = new BigFraction(2 + random.nextInt(2) * random.nextInt(5), 2);
      PredictionFrame.Builder frame =
          PredictionFrame.builder()
              .y(y)
              .treated(each(n + 1, i -> (i < n ? arm : arm.other()).ordinal()))
              .propensity(each(n + 1, i -> propensity[i].doubleValue()))
              .quantiles(arm, Rows.filled(n + 1, -1), Rows.filled(n + 1, 2));
      if (shifted) {
        frame.shift(each(n + 1, i -> shift[i].doubleValue())).scale(arm, scale);
      }
      calibration = Conformal.conformalize(take(frame.build(), Rows.all(n)));
      unit = take(frame.build(), n);
    }

    private BigFraction[] fractions(Supplier<BigFraction> draw) {
      return Stream.generate(draw).limit(n + 1).toArray(BigFraction[]::new);
    }

    double score(int row, double outcome, Side side) {
      double below = (-1 - outcome) / scale[row];
      double above = (outcome - 2) / scale[row];
      return side == Side.BOTH ? Math.max(below, above) : side == Side.LOWER ? below : above;
    }

    BigFraction weight(int row, Population population, BigFraction lambda) {
      BigFraction e = propensity[row];
      BigFraction odds = arm == Arm.TREATED ? ONE.subtract(e).divide(e) : e.divide(ONE.subtract(e));
      BigFraction own = population == Arms.members(arm.other()) ? BigFraction.ZERO : ONE;
      BigFraction other = population == Arms.members(arm) ? BigFraction.ZERO : odds;
      return shift[row].multiply(own.add(other.multiply(lambda)));
    }

    BigFraction miss(
        IntPredicate covered, Population population, Method method, BigFraction strength) {
      BigFraction above = BigFraction.ZERO;
      BigFraction whole = BigFraction.ZERO;
      for (int row = 0; row <= n; row++) {
        boolean in = row < n && covered.test(row);
        BigFraction worst = weight(row, population, in ? strength.reciprocal() : strength);
        above = in ? above : above.add(worst);
        whole = whole.add(method == Method.SHARP ? weight(row, population, ONE) : worst);
      }
      return above.divide(whole);
    }

    Query query(Method method) {
      return QUERY.withAlpha(alpha.doubleValue()).withGamma(gamma.doubleValue()).with(method);
    }
  }

  @Property(seed = "3", tries = 2500)
  void intervalsMatchTheDefinition(
      @ForAll long seed, @ForAll Population population, @ForAll Side side, @ForAll boolean sharp) {
    Case c = new Case(seed);
    Method method = sharp ? Method.SHARP : Method.MARGINAL;
    double[] scores = each(c.n, row -> c.score(row, c.y[row], side));
    double threshold =
        Arrays.stream(scores)
            .sorted()
            .distinct()
            .filter(
                v ->
                    c.miss(row -> scores[row] <= v, population, method, c.gamma).compareTo(c.alpha)
                        <= 0)
            .findFirst()
            .orElse(INF);
    Intervals found =
        c.calibration.predictOutcome(
            c.unit, c.arm, c.query(method).with(population).with(side).withMinAlpha(true));
    double reach = threshold * c.scale[c.n];
    assertThat(found.lower(0)).isCloseTo(side == Side.UPPER ? -INF : -1 - reach, within(0.0));
    assertThat(found.upper(0)).isCloseTo(side == Side.LOWER ? INF : 2 + reach, within(0.0));
    assertThat(found.minAlpha(0))
        .isCloseTo(
            Math.min(1, c.miss(row -> true, population, method, c.gamma).doubleValue()),
            within(1e-12));
  }

  @Property(seed = "4", tries = 2500)
  void pValuesAndGammaValuesMatchTheDefinition(
      @ForAll long seed, @ForAll Direction direction, @ForAll boolean sharp) {
    Case c = new Case(seed);
    Method method = sharp ? Method.SHARP : Method.MARGINAL;
    int margin = c.random.nextInt(3) - 1;
    Side side =
        c.arm == Arm.TREATED ? Sides.testing(direction) : Sides.mirrored(Sides.testing(direction));
    double own = c.score(c.n, c.y[c.n] + (c.arm == Arm.TREATED ? margin : -margin), side);
    Function<BigFraction, BigFraction> miss =
        gamma ->
            c.miss(
                row -> c.score(row, c.y[row], side) < own,
                Arms.members(c.arm.other()),
                method,
                gamma);
    Query query = c.query(method).with(direction).withMargin(margin);

    assertThat(c.calibration.pValues(c.unit, query).pValue(0))
        .isCloseTo(Math.min(1, miss.apply(c.gamma).doubleValue()), within(1e-12));
    GammaValues found = c.calibration.gammaValues(c.unit, query);
    assertThat(found.significant(0)).isEqualTo(miss.apply(ONE).compareTo(c.alpha) <= 0);
    if (found.significant(0)) {
      assertThat(miss.apply(new BigFraction(found.gammaValue(0))).doubleValue())
          .isCloseTo(c.alpha.doubleValue(), within(1e-12));
    } else {
      assertThat(found.gammaValue(0)).isEqualTo(1);
    }
  }

  @Property(seed = "5", tries = 1000)
  void weightedThresholdsMatchWholeNumberArithmetic(@ForAll long seed) {
    Random random = new Random(seed);
    int n = random.nextInt(120);
    double[] score = each(n, i -> random.nextInt(30));
    double[] least = each(n, i -> random.nextInt(4));
    double[] most = each(n, i -> least[i] + random.nextInt(2));
    double[] units = each(20, i -> Math.floorDiv(i * i, 4));
    int twentieths = 1 + random.nextInt(10);
    double[] found =
        Conformal.weightedThreshold(
            Column.of(score),
            Column.of(least),
            Column.of(units),
            twentieths / 20.0,
            Column.of(most));
    for (int unit = 0; unit < units.length; unit++) {
      double expected = INF;
      for (double v : score) {
        double below = Sums.over(n, i -> score[i] <= v ? least[i] : 0);
        double above = Sums.over(n, i -> score[i] > v ? most[i] : 0) + units[unit];
        if (below + above > 0 && 20 * above <= twentieths * (below + above)) {
          expected = Math.min(expected, v);
        }
      }
      assertThat(found[unit]).isEqualTo(expected);
    }
  }
}
