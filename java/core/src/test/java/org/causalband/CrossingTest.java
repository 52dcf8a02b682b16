package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.unobserved;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/**
 * New units' tests, found by walking along the ranks, against the bisection that CV+ with one fold
 * uses.
 */
class CrossingTest {
  @Property(tries = 120, seed = "1")
  void walkingAndBisectingAgree(
      @ForAll long seed,
      @ForAll @IntRange(min = 5, max = 900) int rows,
      @ForAll boolean tied,
      @ForAll Direction direction,
      @ForAll Population population,
      @ForAll boolean sharp,
      @ForAll boolean weighted) {
    PredictionFrame frame = study(rows, seed, tied);
    PredictionFrame units = unobserved(study(12, seed + 1, tied));
    for (String name : weighted ? List.of("shift", "scale1") : List.<String>of()) {
      frame = with(frame, name, Column.of(each(rows, i -> 1 + i % 3)));
      units = with(units, name, Column.of(each(12, i -> 0.5 + i % 4)));
    }
    PredictionFrame folded = units;
    for (String name : List.of("lo0", "hi0", "lo1", "hi1")) {
      folded = with(with(folded, name, null), name + "_fold0", units.columns().get(name));
    }
    Analysis walked = Conformal.conformalize(frame).on(units);
    Analysis bisected =
        Conformal.conformalize(
                with(frame, "fold", Column.of(new double[rows])),
                CalibrationOptions.withDefaults().with(Resampling.CV_PLUS))
            .on(folded);
    Query query =
        QUERY
            .withAlpha(0.4)
            .withGamma(1, 1.7)
            .withMargin(1)
            .with(direction)
            .with(population)
            .with(sharp ? Method.SHARP : Method.MARGINAL)
            .withAlphaShare(weighted ? 0.3 : 0.5);
    assertThat(values(walked.pValues(query), "p_value"))
        .containsExactly(values(bisected.pValues(query), "p_value"), within(1e-12));
    assertThat(values(walked.gammaValues(query), "gamma_value"))
        .containsExactly(values(bisected.gammaValues(query), "gamma_value"), within(1e-9));
  }
}
