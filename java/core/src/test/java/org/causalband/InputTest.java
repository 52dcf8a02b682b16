package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.arm;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.unobserved;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.causalband.internal.Rows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
  private final PredictionFrame frame = study(400, 1, false);
  private final Calibration calibration = Conformal.conformalize(frame);

  private static void refused(Runnable call, String... words) {
    assertThatThrownBy(call::run).isInstanceOf(InputException.class).hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"y", "treated", "propensity", "lo1", "hi1"})
  void aMissingValueIsNamedByColumnAndRow(String name) {
    refused(
        () -> Conformal.conformalize(with(frame, name, 1, Double.NaN)),
        "'" + name + "'",
        "row 1",
        "missing");
    refused(
        () -> calibration.predictEffect(with(frame, name, 0, Double.NaN)),
        "'" + name + "'",
        "row 0",
        "missing");
  }

  @Test
  void valuesThatACallDoesNotUseMayBeMissing() {
    PredictionFrame sparse = with(with(frame, "lo0", null), "hi1", null);
    Query lower = QUERY.with(Side.LOWER);
    Calibration oneSided = Conformal.conformalize(with(sparse, "lo1", 0, Double.NaN));
    assertThat(ends(oneSided.predictEffect(with(sparse, "lo1", 1, Double.NaN), lower)))
        .isDeepEqualTo(ends(calibration.predictEffect(frame, lower)));
    refused(() -> oneSided.predictEffect(frame), "'hi1'", "treated arm");
  }

  @Test
  void laterChangesToTheCallersArraysChangeNothing() {
    double[] y = values(frame, "y");
    Calibration own = Conformal.conformalize(with(frame, "y", Column.of(y)));
    assertThat(y).isEqualTo(values(frame, "y"));
    Arrays.fill(y, 0);
    assertThat(ends(own.predictEffect(frame)))
        .isDeepEqualTo(ends(calibration.predictEffect(frame)));
  }

  private PredictionFrame labelled(String control, String treated) {
    int[] reversed = Arrays.stream(values(frame, "treated")).mapToInt(t -> 1 - (int) t).toArray();
    return with(frame, "treated", Column.of(reversed, List.of(treated, control)));
  }

  @Test
  void treatmentsAreReadByLabel() {
    double[][] expected = ends(calibration.predictEffect(frame));
    for (PredictionFrame same : List.of(labelled("0", "1"), labelled("FALSE", "TRUE"))) {
      assertThat(ends(Conformal.conformalize(same).predictEffect(same))).isDeepEqualTo(expected);
    }
    PredictionFrame words = labelled("placebo", "drug");
    CalibrationOptions options = CalibrationOptions.withDefaults();
    Calibration named = Conformal.conformalize(words, options.withTreatedLevel("drug"));
    assertThat(ends(named.predictEffect(words))).isDeepEqualTo(expected);
    refused(() -> Conformal.conformalize(words), "'placebo'", "treated_level");
    refused(
        () -> Conformal.conformalize(words, options.withTreatedLevel("Drug")), "'Drug'", "'drug'");
    refused(() -> named.predictEffect(labelled("sham", "drug")), "'sham'", "'placebo'");
    PredictionFrame coded =
        with(
            frame,
            "treated",
            Column.of(Arrays.stream(values(frame, "treated")).map(t -> t + 1).toArray()));
    PredictionFrame logical = with(frame, "treated", Column.logical(values(frame, "treated")));
    assertThat(
            ends(
                Conformal.conformalize(coded, options.withTreatedLevel("2"))
                    .predictEffect(logical)))
        .isDeepEqualTo(expected);
    refused(
        () -> Conformal.conformalize(take(words, 1), options.withTreatedLevel("Drug")),
        "spells it 'drug'");
    refused(() -> Conformal.conformalize(with(frame, "treated", 5, 2)), "row 5", "0, 1");
  }

  @Test
  void aFlippedPropensityIsWarnedOf() {
    double[] flipped = Arrays.stream(values(frame, "propensity")).map(e -> 1 - e).toArray();
    assertThat(Conformal.conformalize(with(frame, "propensity", Column.of(flipped))).warnings())
        .singleElement()
        .asString()
        .contains("flipped");
    assertThat(calibration.warnings()).isEmpty();
  }

  @Test
  void argumentsOutOfRangeAreNamed() {
    refused(
        () -> Conformal.conformalize(with(frame, "propensity", 3, 35)),
        "'propensity'",
        "35",
        "between 0 and 1");
    for (double alpha : new double[] {0, 1, 90, Double.NaN}) {
      refused(() -> QUERY.withAlpha(alpha), "alpha", "between 0 and 1");
    }
    refused(() -> QUERY.withGamma(1, 0.5), "gamma", "at least 1", "0.5");
    refused(() -> arm(0, 0.5, 1, 2).scale(Arm.CONTROL, 1).build(), "'scale0'", "1 row", "2");
  }

  @Test
  void noUnitsOneUnitAndNoRowsInAnArm() {
    assertThat(calibration.predictEffect(take(frame), QUERY.withAlpha(0.1, 0.2)).size()).isZero();
    assertThat(calibration.gammaValues(take(frame)).size()).isZero();
    assertThat(calibration.selectUnits(take(frame), QUERY).size()).isZero();
    assertThat(calibration.predictEffect(take(frame, 4)).size()).isOne();
    refused(() -> Conformal.conformalize(take(frame, 0)).predictEffect(frame), "treated arm");
  }

  @Test
  void aUnitMayNotCalibrateItself() {
    PredictionFrame numbered = with(frame, "id", Column.of(Rows.all(400)));
    Calibration own = Conformal.conformalize(numbered);
    refused(() -> own.predictOutcome(numbered, Arm.TREATED, QUERY), "'id'", "'1'");
    refused(() -> own.predictEffect(with(unobserved(take(frame, 7)), "id", Column.of("7"))), "'7'");
    assertThat(Conformal.conformalize(with(numbered, "id", 3, 2)).warnings())
        .singleElement()
        .asString()
        .contains("id '2'");
    // An observed unit is judged by the other arm alone.
    assertThat(own.predictEffect(numbered).column("id").label(399)).isEqualTo("399");
  }

  @Test
  void columnsThatChangeTheMethodMustBeOnBothSides() {
    for (String name : List.of("shift", "group", "scale0")) {
      PredictionFrame more = with(frame, name, Column.of(Rows.filled(400, 2)));
      refused(() -> calibration.predictEffect(more), "'" + name + "'");
      refused(() -> Conformal.conformalize(more).predictEffect(frame), "'" + name + "'");
    }
    PredictionFrame both = with(frame, "mu0", frame.columns().get("lo0"));
    refused(() -> Conformal.conformalize(both), "'mu0'", "score");
  }

  @Test
  void clippingIsAskedForAndOwnedUpTo() {
    Calibration clipped =
        Conformal.conformalize(
            with(frame, "propensity", 1, 0),
            CalibrationOptions.withDefaults().withClipPropensity(0.1));
    Intervals found = clipped.predictEffect(frame);
    assertThat(clipped.warnings()).singleElement().asString().contains("1 calibration row");
    assertThat(found.guarantee()).startsWith("Nothing is guaranteed");
    assertThat(ends(found))
        .isDeepEqualTo(
            ends(Conformal.conformalize(with(frame, "propensity", 1, 0.1)).predictEffect(frame)));
  }

  @Test
  void severalSettingsStackWithGammaFastest() {
    Intervals all =
        calibration.predictEffect(take(frame, 0, 1), QUERY.withAlpha(0.1, 0.2).withGamma(1, 1.5));
    assertThat(values(all, "alpha")).containsExactly(0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.2);
    assertThat(values(all, "gamma")).containsExactly(1, 1, 1.5, 1.5, 1, 1, 1.5, 1.5);
    assertThat(all.lower(7))
        .isEqualTo(calibration.predictEffect(frame, QUERY.withAlpha(0.2).withGamma(1.5)).lower(1));
    assertThat(all.toString()).contains("lower", "Each interval contains");
  }

  @Test
  void aResultThatIsTooLargeIsRefusedAtOnce() {
    Query huge = QUERY.withAlpha(each(1000, i -> 0.1)).withGamma(each(1000, i -> 1));
    refused(() -> calibration.predictEffect(frame, huge), "400,000,000", "fewer");
  }

  @Test
  void anInterruptedCallStopsAndTheNextWorks() {
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> calibration.predictEffect(frame))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(calibration.predictEffect(frame).size()).isEqualTo(400);
  }
}
