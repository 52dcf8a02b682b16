package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.covers;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mean;
import static org.causalband.Fixtures.take;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Sides;
import org.junit.jupiter.api.Test;

/** CV+ against the n-by-m matrix that it avoids. */
class FoldPropertyTest {
  @Property(seed = "11", tries = 600)
  void selectionAcrossFoldsMatchesSortingEverything(
      @ForAll long seed, @ForAll boolean tied, @ForAll boolean sharp, @ForAll Direction direction) {
    Random random = new Random(seed);
    int n = 10 + random.nextInt(80);
    int folds = random.nextBoolean() ? n : 2 + random.nextInt(6);
    IntToDoubleFunction noise = i -> tied ? random.nextInt(7) - 3 : random.nextGaussian();
    double[] y = each(n, noise);
    double[] e = each(n + 1, i -> 0.3 + 0.4 * random.nextDouble());
    double[] centre = each(folds, noise);
    PredictionFrame frame =
        arm(1, 0.5, y)
            .propensity(Arrays.copyOf(e, n))
            .column("fold", Column.of(each(n, i -> i % folds)))
            .build();
    PredictionFrame.Builder unit =
        PredictionFrame.builder().y(3 * noise.applyAsDouble(0)).treated(0.0).propensity(e[n]);
    IntStream.range(0, folds)
        .forEach(fold -> unit.column("mu1_fold" + fold, Column.of(centre[fold])));
    Analysis analysis =
        Conformal.conformalize(frame, CalibrationOptions.withDefaults().with(Resampling.CV_PLUS))
            .on(unit.build());
    Side side = Sides.testing(direction);
    Query query =
        QUERY
            .withAlpha(0.25)
            .withGamma(1.5)
            .with(sharp ? Method.SHARP : Method.MARGINAL)
            .with(side)
            .with(direction)
            .with(Population.CONTROL);
    Intervals found = analysis.predictOutcome(Arm.TREATED, query);

    for (int sign : side == Side.BOTH ? List.of(-1, 1) : List.of(side == Side.LOWER ? -1 : 1)) {
      double[] all =
          each(
              n,
              i -> sign * centre[i % folds] + (side == Side.BOTH ? Math.abs(y[i]) : sign * y[i]));
      double expected =
          Conformal.conformalize(arm(1, 0.5, all).propensity(Arrays.copyOf(e, n)).build())
              .predictOutcome(arm(0, e[n], 0).build(), Arm.TREATED, query.with(Side.UPPER))
              .upper(0);
      assertThat(sign < 0 ? -found.lower(0) : found.upper(0)).isCloseTo(expected, within(1e-12));
    }
    Intervals effect = analysis.predictEffect(query);
    boolean excluded = effect.lower(0) > 0 || effect.upper(0) < 0;
    assertThat(analysis.pValues(query).pValue(0) <= 0.25).isEqualTo(excluded);
    assertThat(analysis.gammaValues(query).gammaValue(0) >= 1.5).isEqualTo(excluded);
  }

  @Test
  void intervalOutcomesAreCoveredWhole() {
    Random random = new Random(1);
    double covered = 0;
    for (int run = 0; run < 500; run++) {
      double[] lower = each(60, i -> i % 30 == 0 ? -INF : random.nextGaussian());
      double[] upper = each(60, i -> Math.max(0, lower[i]) + 2 * random.nextDouble());
      PredictionFrame frame =
          PredictionFrame.builder()
              .column("lower", Column.of(lower))
              .column("upper", Column.of(upper))
              .column("lo", Column.of(new double[60]))
              .column("hi", Column.of(Rows.filled(60, 1)))
              .build();
      int[] order = new Draws(run, "").shuffled(Rows.all(60));
      int[] units = Arrays.copyOfRange(order, 39, 60);
      Intervals found =
          Conformal.conformalIntervals(
              take(frame, Arrays.copyOf(order, 39)), take(frame, units), QUERY.withAlpha(0.2));
      covered +=
          mean(
                  21,
                  i ->
                      covers(found, i, lower[units[i]]) && covers(found, i, upper[units[i]])
                          ? 1
                          : 0)
              / 500;
    }
    assertThat(covered).isBetween(0.785, 0.815);
  }
}
