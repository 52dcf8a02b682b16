package org.causalband.arrow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.causalband.Aggregate;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.Conformal;
import org.causalband.InputException;
import org.causalband.Intervals;
import org.causalband.Level;
import org.causalband.PredictionFrame;
import org.causalband.Query;
import org.causalband.internal.AtomicFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalibrationFileTest {
  @TempDir Path folder;

  /** Every optional column, from arithmetic alone, so that it is the same in every release. */
  static PredictionFrame frame(int n, int firstId) {
    Function<IntToDoubleFunction, double[]> numbers =
        value -> IntStream.range(0, n).mapToDouble(value).toArray();
    Function<IntFunction<String>, String[]> labels =
        label -> IntStream.range(0, n).mapToObj(label).toArray(String[]::new);
    return PredictionFrame.builder()
        .y(numbers.apply(i -> i * 37 % 101 / 7.0))
        .column("treated", Column.of(labels.apply(i -> i % 4 < 2 ? "drug" : "placebo")))
        .propensity(numbers.apply(i -> 0.4 + Math.floorDiv(i, 2) % 5 / 20.0))
        .quantiles(Arm.CONTROL, numbers.apply(i -> i % 3), numbers.apply(i -> 9 + i % 5))
        .mean(Arm.TREATED, numbers.apply(i -> 6 + i % 3))
        .scale(Arm.TREATED, numbers.apply(i -> 1 + i % 2))
        .shift(numbers.apply(i -> 1 + Math.floorDiv(i, 2) % 3))
        .group(labels.apply(i -> i % 8 < 4 ? "Zürich" : "東京"))
        .cluster(labels.apply(i -> "c" + (firstId + i) / 2))
        .id(labels.apply(i -> "p" + (firstId + i)))
        .build();
  }

  static Calibration calibration(int n, Level level) {
    return Conformal.conformalize(
        frame(n, 0),
        CalibrationOptions.withDefaults()
            .withTreatedLevel("drug")
            .with(level)
            .with(Aggregate.TOTAL)
            .withClipPropensity(0.41));
  }

  private static double[] answers(Calibration calibration) {
    Intervals found =
        calibration.predictEffect(frame(8, 1_000_000), Query.withDefaults().withAlpha(0.3));
    return DoubleStream.concat(
            Arrays.stream(found.column("lower").toArray()),
            Arrays.stream(found.column("upper").toArray()))
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"200, UNIT", "200, CLUSTER", "70000, UNIT"})
  void aLoadedCalibrationGivesTheSameBitsAndTheSameFile(int n, Level level) throws IOException {
    Calibration saved = calibration(n, level);
    Path path = folder.resolve("calibration.arrow");
    CalibrationFile.save(saved, path);
    Calibration loaded = CalibrationFile.load(path);
    assertThat(answers(loaded)).isEqualTo(answers(saved));
    assertThat(Arrays.mismatch(CalibrationFile.toBytes(loaded), Files.readAllBytes(path)))
        .isEqualTo(-1);
    assertThatThrownBy(() -> loaded.predictOutcome(frame(8, 0), Arm.TREATED, Query.withDefaults()))
        .hasMessageContaining("'p0'");
  }

  @Test
  void aRangeIsKeptUnderAVersionThatOlderReadersRefuse() throws IOException {
    Calibration plain = calibration(200, Level.UNIT);
    Calibration ranged =
        Conformal.conformalize(
            frame(200, 0), plain.options().withOutcomeRange(Double.NEGATIVE_INFINITY, 100 / 7.0));
    byte[] bytes = CalibrationFile.toBytes(ranged);
    CalibrationOptions loaded = CalibrationFile.fromBytes(bytes).options();
    assertThat(loaded.leastOutcome()).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(loaded.mostOutcome()).isEqualTo(100 / 7.0);
    assertThat(new String(bytes, StandardCharsets.ISO_8859_1)).contains("\1\0\0\0" + "2\0");
  }

  @Test
  void theVersionOneFixtureOpensWhole() throws IOException {
    try (InputStream fixture = getClass().getResourceAsStream("/version-1.arrow")) {
      Calibration loaded = CalibrationFile.fromBytes(fixture.readAllBytes());
      assertThat(CalibrationFile.toBytes(loaded))
          .isEqualTo(CalibrationFile.toBytes(calibration(200, Level.UNIT)));
      // What release 0.1.0 answered from this file. Its scores are tied, which now moves last
      // digits.
      assertThat(answers(loaded))
          .containsExactly(
              new double[] {
                -9.428571428571429,
                -5.142857142857143,
                -6.142857142857142,
                -2.571428571428571,
                -6.999999999999999,
                2.2857142857142865,
                -0.7142857142857144,
                -8.857142857142858,
                0.4285714285714286,
                4.714285714285714,
                1.0,
                11.714285714285714,
                6.428571428571428,
                10.714285714285714,
                7.0,
                6.571428571428573
              },
              within(1e-12));
    }
  }

  @Test
  void everyTruncationAndEveryChangedByteIsRefused() throws IOException {
    byte[] whole = CalibrationFile.toBytes(calibration(24, Level.UNIT));
    for (int at = 0; at < whole.length; at++) {
      byte[] cut = Arrays.copyOf(whole, at);
      byte[] changed = whole.clone();
      changed[at] ^= (byte) (1 << at % 8);
      assertThatThrownBy(() -> CalibrationFile.fromBytes(cut)).isInstanceOf(InputException.class);
      assertThatThrownBy(() -> CalibrationFile.fromBytes(changed))
          .isInstanceOf(InputException.class);
    }
  }

  private static byte[] replace(byte[] bytes, String pattern, String replacement) {
    return new String(bytes, StandardCharsets.ISO_8859_1)
        .replaceAll(pattern, replacement)
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  /** The checksum is made good again, so that Arrow does meet the sizes that these files claim. */
  @Test
  void resealedMutationsAreRefusedOrReadWithinAMemoryCap() throws IOException {
    byte[] blank =
        replace(
            CalibrationFile.toBytes(calibration(24, Level.UNIT)),
            "sha256:[0-9a-f]{64}",
            Seal.BLANK);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Random random = new Random(1);
    int refused = 0;
    for (int run = 0; run < 6000; run++) {
      byte[] bytes = blank.clone();
      int[] claims = {Integer.MAX_VALUE, -1, 1 << 28, 400_000_000, 0, random.nextInt(300)};
      ByteBuffer.wrap(bytes)
          .order(ByteOrder.LITTLE_ENDIAN)
          .putInt(
              4 * random.nextInt(bytes.length / 4) + (run % 50 == 0 ? 2 : 0),
              claims[random.nextInt(claims.length)]);
      Seal.apply(new MemoryChannel(bytes));
      long before = threads.getCurrentThreadAllocatedBytes();
      try {
        assertThat(CalibrationFile.fromBytes(bytes).frame().size()).isLessThanOrEqualTo(24);
      } catch (InputException expected) {
        refused++;
      }
      assertThat(threads.getCurrentThreadAllocatedBytes() - before)
          .as("run %d", run)
          .isLessThan(32 << 20);
    }
    assertThat(refused).isBetween(1000, 5900);
  }

  @Test
  void newerAndForeignFilesAreToldApart() throws IOException {
    byte[] newer =
        replace(
            CalibrationFile.toBytes(calibration(24, Level.UNIT)),
            "\1\0\0\0" + "1\0",
            "\1\0\0\0" + "3\0");
    assertThatThrownBy(() -> CalibrationFile.fromBytes(newer))
        .hasMessageContainingAll("version 3", "Upgrade");
    assertThatThrownBy(
            () -> CalibrationFile.fromBytes("y,treated\n1,0\n".getBytes(StandardCharsets.UTF_8)))
        .hasMessageContaining("not an Arrow file");
    assertThatThrownBy(() -> CalibrationFile.load(folder.resolve("absent")))
        .hasMessageContaining("no such file");
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNoDraft() throws IOException {
    Path path = Files.writeString(folder.resolve("calibration.arrow"), "old");
    assertThatThrownBy(
            () ->
                AtomicFile.write(
                    path,
                    file -> {
                      file.write(ByteBuffer.allocate(100));
                      throw new IOException("No space left on device");
                    }))
        .hasMessageContaining("No space");
    assertThat(path).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("calibration.arrow");
  }
}
