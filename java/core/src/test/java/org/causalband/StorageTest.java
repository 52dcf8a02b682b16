package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.causalband.Fixtures.QUERY;
import static org.causalband.Fixtures.each;
import static org.causalband.Fixtures.ends;
import static org.causalband.Fixtures.mixed;
import static org.causalband.Fixtures.numbers;
import static org.causalband.Fixtures.study;
import static org.causalband.Fixtures.take;
import static org.causalband.Fixtures.values;
import static org.causalband.Fixtures.with;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.Stream;
import org.causalband.internal.Rows;
import org.causalband.internal.Storage;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A host's arrays hold leftovers, so a row that is not written would pass for a result. */
class StorageTest {
  private static final Storage DIRTY =
      (rows, numbers, codes) -> {
        byte[] leftovers = new byte[rows];
        Arrays.fill(leftovers, (byte) 77);
        return new Storage.Room(
            numbers.stream().map(name -> DoubleBuffer.wrap(Rows.filled(rows, 77))).toList(),
            ByteBuffer.wrap(leftovers));
      };

  private static PredictionFrame grouped(PredictionFrame frame) {
    return with(frame, "group", Column.of(each(frame.size(), row -> row % 2)));
  }

  private static void assertSame(Analysis analysis, Query query) {
    Query several = query.withAlpha(0.1, 0.3).withGamma(1, 2);
    Analysis dirty = analysis.into(DIRTY);
    assertThat(ends(dirty.predictEffect(several))).isEqualTo(ends(analysis.predictEffect(several)));
    assertThat(ends(dirty.predictOutcome(Arm.TREATED, several)))
        .isEqualTo(ends(analysis.predictOutcome(Arm.TREATED, several)));
    assertThat(numbers(dirty.gammaValues(several), "gamma_value", "significant"))
        .isEqualTo(numbers(analysis.gammaValues(several), "gamma_value", "significant"));
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void aCalibrationWritesEveryRow(Method method) {
    PredictionFrame frame = study(600, 1, false);
    PredictionFrame units = mixed(study(700, 2, false));
    Calibration plain = Conformal.conformalize(frame);
    Stream.of(
            plain.on(units),
            plain.on(take(units)),
            Conformal.conformalize(grouped(frame)).on(grouped(units)))
        .forEach(analysis -> assertSame(analysis, QUERY.with(method)));
  }

  @ParameterizedTest
  @EnumSource(NewUnits.class)
  void aFitWritesEveryRow(NewUnits newUnits) {
    PredictionFrame frame = study(400, 1, false);
    double[][] x =
        Arrays.stream(values(frame, "lo0"))
            .mapToObj(value -> new double[] {value})
            .toArray(double[][]::new);
    Fit fit =
        CausalBand.withDefaults()
            .withOutcomeModel(Learners.LINEAR)
            .withPropensityModel(Learners.LINEAR)
            .with(newUnits)
            .withSeed(1)
            .fit(Study.of(x).withOutcome(values(frame, "y"), values(frame, "treated")));
    PredictionFrame some = mixed(frame);
    Analysis analysis = fit.on(Study.of(x).withOutcome(values(some, "y"), values(some, "treated")));
    Query several = QUERY.withAlpha(0.1, 0.3);
    assertThat(ends(analysis.into(DIRTY).predictEffect(several)))
        .isEqualTo(ends(analysis.predictEffect(several)));
    assertSame(fit.ownRows(), QUERY);
  }
}
