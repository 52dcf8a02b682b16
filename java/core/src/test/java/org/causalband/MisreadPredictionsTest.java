package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.each;

import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Predictions that are not what their columns say, and learners that do not learn. */
class MisreadPredictionsTest {
  private static final double[] ZERO_ONE = each(40, i -> i % 2);
  private static final CalibrationOptions BINARY =
      CalibrationOptions.withDefaults().with(OutcomeType.BINARY);

  private static PredictionFrame.Builder controls(double[] y) {
    return PredictionFrame.builder().y(y).treated(new double[y.length]).propensity(0.5);
  }

  @Test
  void classProbabilitiesAreRefusedAsQuantilesButASavedOneOpens() {
    PredictionFrame frame =
        controls(ZERO_ONE)
            .quantiles(Arm.CONTROL, each(40, i -> i / 100.0), each(40, i -> 1f - i / 100f))
            .build();
    assertThatThrownBy(() -> Conformal.conformalize(frame, BINARY))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("probabilities of the two classes", "'pred0'");
    assertThat(Plan.restore(frame, BINARY).warnings())
        .singleElement()
        .asString()
        .contains("two classes");
  }

  @Test
  void quantilesThatHappenToAddUpToOneAreAccepted() {
    double[] ones = each(40, i -> 1);
    PredictionFrame binary =
        controls(ZERO_ONE).quantiles(Arm.CONTROL, new double[40], ones).build();
    assertThat(Conformal.conformalize(binary, BINARY).warnings()).isEmpty();
    PredictionFrame shares =
        controls(each(40, i -> i / 40.0))
            .quantiles(Arm.CONTROL, each(40, i -> 0.25), each(40, i -> 0.75))
            .build();
    assertThat(Conformal.conformalize(shares).warnings()).isEmpty();
  }

  @Test
  void crossedQuantilesAreCountedInTheirOwnArm() {
    double[] lo = each(40, i -> i < 7 ? 2 : 0);
    double[] hi = each(40, i -> 1);
    PredictionFrame frame =
        controls(each(40, i -> i))
            .treated(ZERO_ONE)
            .quantiles(Arm.CONTROL, hi, hi)
            .quantiles(Arm.TREATED, lo, hi)
            .build();
    assertThat(Conformal.conformalize(frame).warnings())
        .singleElement()
        .asString()
        .contains("3 of the 20 calibration rows of the treated arm");
  }

  @ParameterizedTest
  @EnumSource
  void aZeroOneOutcomeIsPointedOutUntilItsTypeIsSet(OutcomeType type) {
    PredictionFrame frame = controls(ZERO_ONE).mean(Arm.CONTROL, each(40, i -> 0.5)).build();
    assertThat(Conformal.conformalize(frame).warnings())
        .singleElement()
        .asString()
        .contains("outcome_type");
    assertThat(Conformal.conformalize(frame, BINARY.with(type)).warnings()).isEmpty();
  }

  @Test
  void aFrameWithoutPredictionsSaysSoAtOnce() {
    PredictionFrame frame = controls(each(40, i -> i)).column("mu_0", Column.of(ZERO_ONE)).build();
    assertThat(Conformal.conformalize(frame).warnings())
        .singleElement()
        .asString()
        .contains("no predictions");
  }

  @ParameterizedTest
  @CsvSource({"2020-01-01,18262", "2020-01,600", "2020Q2,201"})
  void groupsThatWereSavedAsSerialNumbersAreFound(String label, String serial) {
    String[] saved = Collections.nCopies(19, serial).toArray(String[]::new);
    Calibration calibration =
        Conformal.conformalize(
            controls(each(19, i -> i + 1)).mean(Arm.CONTROL, new double[19]).group(saved).build());
    PredictionFrame unit = controls(new double[1]).mean(Arm.CONTROL, 0).group(label).build();
    assertThat(calibration.predictOutcome(unit, Arm.CONTROL, Fixtures.QUERY).upper(0))
        .isEqualTo(18);
  }

  /** The first covariate is the row's number, so a model can look its outcome up. */
  private static final double[] Y = new Random(1).doubles(160).toArray();

  private static Fit fit(Learner learner, Resampling resampling) {
    double[][] x = new double[Y.length][];
    Arrays.setAll(x, row -> new double[] {row});
    return CausalBand.withDefaults()
        .with(CalibrationOptions.withDefaults().with(resampling).with(Score.MEAN))
        .withOutcomeModel(learner)
        .withSeed(1)
        .fit(Study.of(x).withOutcome(Y, each(Y.length, i -> i % 2)).withPropensity(0.5));
  }

  @ParameterizedTest
  @EnumSource(names = {"SPLIT", "CV_PLUS", "JACKKNIFE_PLUS"})
  void aLearnerThatIgnoresItsRowsIsNoticed(Resampling resampling) {
    Learner.Model recalls =
        x -> Arrays.stream(x).map(row -> new double[] {Y[(int) row[0]]}).toArray(double[][]::new);
    assertThatThrownBy(() -> fit((x, y, goal) -> recalls, resampling))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("from_models");
    assertThat(fit(Learners.WRONG, resampling).warnings())
        .anyMatch(warning -> warning.contains("ignores the rows"));
    Learner constant = (x, y, goal) -> rows -> new double[rows.length][1];
    assertThat(fit(constant, resampling).warnings()).isEmpty();
    assertThat(fit(Learners.LINEAR, resampling).warnings()).isEmpty();
  }
}
