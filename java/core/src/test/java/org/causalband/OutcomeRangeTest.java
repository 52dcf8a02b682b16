package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.INF;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.values;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutcomeRangeTest {
  private static CalibrationOptions range(double least, double most) {
    return CalibrationOptions.withDefaults().withOutcomeRange(least, most);
  }

  /** Many outcomes sit at an end of the range, and many predictions lie beyond it. */
  private static PredictionFrame censored(int n, long seed, double least, double most) {
    PredictionFrame frame = Fixtures.study(n, seed, false);
    double[] y = values(frame, "y");
    return Fixtures.with(frame, "y", Column.of(each(n, i -> clamp(y[i], least, most))));
  }

  private static double clamp(double value, double least, double most) {
    return Math.min(most, Math.max(least, value));
  }

  @ParameterizedTest
  @CsvSource({"0, Infinity", "-Infinity, -1", "0.5, 3"})
  void cutsEachArmAndSubtractsTheCutEnds(double least, double most) {
    PredictionFrame held = censored(300, 1, least, most);
    PredictionFrame units = Fixtures.unobserved(censored(200, 2, least, most));
    Calibration cut = Conformal.conformalize(held, range(least, most));
    Intervals effects = cut.predictEffect(units, QUERY.withAlpha(0.6));
    Intervals[] arms = new Intervals[2];
    for (Arm arm : Arm.values()) {
      Intervals plain =
          Conformal.conformalize(held).predictOutcome(units, arm, QUERY.withAlpha(0.3));
      arms[arm.ordinal()] = cut.predictOutcome(units, arm, QUERY.withAlpha(0.3));
      assertThat(values(arms[arm.ordinal()], "lower"))
          .isEqualTo(each(200, i -> clamp(plain.lower(i), least, most)));
      assertThat(values(arms[arm.ordinal()], "upper"))
          .isEqualTo(each(200, i -> clamp(plain.upper(i), least, most)));
      assertThat(Fixtures.ends(arms[arm.ordinal()])).isNotEqualTo(Fixtures.ends(plain));
    }
    assertThat(values(effects, "lower"))
        .isEqualTo(each(200, i -> arms[1].lower(i) - arms[0].upper(i)));
    assertThat(effects.guarantee()).contains("outcomes lie from");
  }

  @ParameterizedTest
  @CsvSource({"0, Infinity, 0", "0, Infinity, -1", "0.5, 3, 0", "0.5, 3, 1", "0.5, 3, -1"})
  void testsAgreeWithTheCutIntervals(double least, double most, double margin) {
    Calibration cal = Conformal.conformalize(censored(300, 3, least, most), range(least, most));
    PredictionFrame units = Fixtures.mixed(censored(150, 4, least, most));
    int findings = 0;
    for (Direction direction : Direction.values()) {
      Side side = List.of(Side.LOWER, Side.UPPER, Side.BOTH).get(direction.ordinal());
      Query test = QUERY.withAlpha(0.3).with(direction).withMargin(margin);
      Table gammas = cal.gammaValues(units, test);
      for (double gamma : new double[] {1, 1.7, 400}) {
        Intervals intervals =
            cal.predictEffect(units, QUERY.withAlpha(0.3).withGamma(gamma).with(side));
        double[] p = values(cal.pValues(units, test.withGamma(gamma)), "p_value");
        for (int i = 0; i < p.length; i++) {
          boolean found =
              (side.hasLower() && intervals.lower(i) > margin)
                  || (side.hasUpper() && intervals.upper(i) < margin);
          if (intervals.status(i) != Status.EMPTY) {
            assertThat(p[i] <= 0.3).as("p-value %d, %s", i, direction).isEqualTo(found);
            assertThat(
                    values(gammas, "significant")[i] == 1
                        && values(gammas, "gamma_value")[i] >= gamma)
                .as("gamma value %d, %s", i, direction)
                .isEqualTo(found);
            findings += found ? 1 : 0;
          }
        }
      }
    }
    assertThat(findings).isGreaterThan(50);
  }

  @Test
  void refusesOutcomesOutsideTheRange() {
    PredictionFrame frame = Fixtures.with(censored(60, 5, 0, INF), "y", 7, -2);
    Calibration cal = Conformal.conformalize(censored(60, 6, 0, INF), range(0, INF));
    assertThatThrownBy(() -> Conformal.conformalize(frame, range(0, INF)))
        .hasMessageContainingAll("is -2", "row 7", "outcome_range is 0 to Inf");
    assertThatThrownBy(() -> cal.predictEffect(frame)).hasMessageContainingAll("is -2", "row 7");
    assertThatThrownBy(() -> range(1, 1)).isInstanceOf(InputException.class);
    assertThatThrownBy(() -> range(Double.NaN, 1)).isInstanceOf(InputException.class);
    assertThatThrownBy(
            () ->
                Conformal.conformalize(
                    Fixtures.arm(1, 0.5, 1, 1).build(), range(1, 5).with(OutcomeType.BINARY)))
        .hasMessageContaining("leaves out 0 or 1");
  }

  @Test
  void theRangeIsOfMembersAndNotOfTheirTotal() {
    String[] clusters = new String[90];
    Arrays.setAll(clusters, i -> "c" + i / 3);
    // The mean of three times 0.1 is above 0.1 in doubles.
    PredictionFrame frame = Fixtures.arm(1, 0.5, each(90, i -> 0.1)).cluster(clusters).build();
    PredictionFrame unit = Fixtures.arm(1, 0.5, 0, 0, 0).cluster("new", "new", "new").build();
    CalibrationOptions options = range(0, 0.1).with(Level.CLUSTER);
    Intervals mean =
        Conformal.conformalize(frame, options).predictOutcome(unit, Arm.TREATED, QUERY);
    Intervals total =
        Conformal.conformalize(frame, options.with(Aggregate.TOTAL))
            .predictOutcome(unit, Arm.TREATED, QUERY);
    assertThat(List.of(mean.lower(0), mean.upper(0), total.lower(0)))
        .containsExactly(0.0, 0.1, 0.0);
    assertThat(total.upper(0)).isBetween(0.299, 0.301);
    assertThatThrownBy(
            () ->
                Conformal.conformalize(
                    Fixtures.with(frame, "y", 4, 0.2), options.with(Aggregate.TOTAL)))
        .hasMessageContainingAll("is 0.2", "row 4");
  }
}
