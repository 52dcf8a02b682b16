package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.coverage;
import static org.causalband.Fixtures.covers;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.mixed;
import static org.causalband.Fixtures.numbers;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.causalband.internal.Rows;
import org.junit.jupiter.api.Test;

/** Changing the outcome's units changes no decision. */
class TiesTest {
  private static final List<String> IN_OUTCOME_UNITS =
      List.of("y", "mu0", "mu1", "lo0", "hi0", "lo1", "hi1");

  /** Whole numbers, on which doubles are exact, so these answers are the reference. */
  private static PredictionFrame whole(int n, long seed, boolean folds, boolean units) {
    PredictionFrame frame = study(n, seed, true);
    if (!folds) {
      return frame;
    }
    if (!units) {
      return with(frame, "fold", Column.of(each(n, i -> i % 2)));
    }
    for (String name : List.of("lo0", "hi0", "lo1", "hi1")) {
      Column column = frame.columns().get(name);
      frame = with(with(with(frame, name, null), name + "_fold0", column), name + "_fold1", column);
    }
    return frame;
  }

  private static PredictionFrame rescaled(PredictionFrame frame, double centre, double unit) {
    for (String name : frame.columns().keySet()) {
      if (IN_OUTCOME_UNITS.contains(name.split("_", -1)[0])) {
        double[] values = values(frame, name);
        frame = with(frame, name, Column.of(each(values.length, i -> (values[i] - centre) / unit)));
      }
    }
    return frame;
  }

  @Property(tries = 150, seed = "1")
  void noDecisionDependsOnTheUnits(
      @ForAll long seed,
      @ForAll @IntRange(max = 4) int change,
      @ForAll @IntRange(min = -2, max = 3) int margin,
      @ForAll Direction direction,
      @ForAll boolean folds) {
    double centre = new double[] {0, 0, 0.37, -250.1, 1}[change];
    double unit = new double[] {10, 0.1, Math.PI, 7.3, 1e-5 * Math.E}[change];
    CalibrationOptions options =
        CalibrationOptions.withDefaults().with(folds ? Resampling.CV_PLUS : Resampling.SPLIT);
    PredictionFrame rows = whole(80, seed, folds, false);
    PredictionFrame observed = whole(30, seed + 1, folds, true);
    PredictionFrame units = mixed(observed);
    Calibration exact = Conformal.conformalize(rows, options);
    Calibration other = Conformal.conformalize(rescaled(rows, centre, unit), options);
    PredictionFrame otherUnits = rescaled(units, centre, unit);
    Query query = QUERY.withAlpha(0.3).with(direction).withMargin(margin).withFdr(0.6).withSeed(1);
    Query same = query.withMargin(margin / unit);

    assertThat(values(other.pValues(otherUnits, same), "p_value"))
        .containsExactly(values(exact.pValues(units, query), "p_value"), within(1e-9));
    assertThat(values(other.gammaValues(otherUnits, same), "gamma_value"))
        .containsExactly(values(exact.gammaValues(units, query), "gamma_value"), within(1e-9));
    assertThat(values(other.gammaValues(otherUnits, same), "significant"))
        .isEqualTo(values(exact.gammaValues(units, query), "significant"));
    assertThat(numbers(other.sensitivityCurve(otherUnits, same), "positive", "negative"))
        .isEqualTo(numbers(exact.sensitivityCurve(units, query), "positive", "negative"));
    if (!folds) {
      assertThat(values(other.selectUnits(rescaled(observed, centre, unit), same), "selected"))
          .isEqualTo(values(exact.selectUnits(observed, query), "selected"));
    }
    Intervals effects = exact.predictEffect(units, query);
    Intervals otherEffects = other.predictEffect(otherUnits, same);
    Intervals outcomes = exact.predictOutcome(units, Arm.TREATED, query);
    Intervals otherOutcomes = other.predictOutcome(otherUnits, Arm.TREATED, same);
    assertThat(values(otherEffects, "status")).isEqualTo(values(effects, "status"));
    for (int row = 0; row < units.size(); row++) {
      for (int value = -9; value <= 9; value++) {
        assertThat(covers(otherEffects, row, value / unit)).isEqualTo(covers(effects, row, value));
        assertThat(covers(otherOutcomes, row, (value - centre) / unit))
            .isEqualTo(covers(outcomes, row, value));
      }
    }
  }

  @Test
  void anEffectEqualToTheMarginIsNeverFound() {
    double[] untreated = each(300, i -> new double[] {0.5, 0.6, 0.7}[i % 3]);
    Column prediction = Column.of(Rows.filled(300, 0.6));
    Calibration calibration =
        Conformal.conformalize(with(arm(0, 0.5, untreated).build(), "mu0", prediction));
    PredictionFrame treated =
        with(
            arm(1, 0.5, each(300, i -> new double[] {0.6, 0.7, 0.8}[i % 3])).build(),
            "mu0",
            prediction);
    Query query = QUERY.withMargin(0.1);
    assertThat(
            Arrays.stream(values(calibration.pValues(treated, query), "p_value"))
                .min()
                .orElseThrow())
        .isGreaterThan(1.0 / 3);
    assertThat(values(calibration.selectUnits(treated, query), "selected")).containsOnly(0);
    Intervals effects = calibration.predictEffect(treated, query);
    assertThat(coverage(effects, Rows.filled(300, 0.1))).isEqualTo(1);
    assertThat(effects.upper(2) - effects.lower(2)).isCloseTo(0.2, within(1e-12));
    assertThat(values(calibration.gammaValues(treated, query.withMargin(0.0999999)), "significant"))
        .as("a real difference, however small")
        .contains(1);
  }
}
