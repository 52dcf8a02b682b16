package org.causalband.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SortedTest {
  private static double[] draw(int shape, int n, Random random) {
    IntToDoubleFunction[] shapes = {
      i -> random.nextGaussian(),
      i -> 7,
      i -> i,
      i -> -1 - i,
      i -> random.nextInt(5) - 2,
      i -> i == n / 2 ? 1e300 : random.nextDouble(),
      i -> Math.tan(Math.PI * random.nextDouble()),
      i -> i % 50 == 0 ? 1e300 * random.nextGaussian() : 1e6 + random.nextDouble(),
      i -> random.nextBoolean() ? random.nextGaussian() : Double.POSITIVE_INFINITY * (i % 2 - 0.5),
      i -> Double.MIN_VALUE * random.nextInt(100)
    };
    return IntStream.range(0, n).mapToDouble(shapes[shape]).toArray();
  }

  @Property(seed = "1", tries = 80)
  void sortsAsTheJdkDoesAndKeepsTiesInOrder(
      @ForAll @IntRange(max = 9) int shape, @ForAll boolean large, @ForAll long seed) {
    Random random = new Random(seed);
    double[] values = draw(shape, random.nextInt(large ? 150_000 : 300), random);
    double[] positions =
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> values[i]))
            .mapToDouble(i -> i)
            .toArray();
    Sorted sorted = Sorted.withPositions(values.clone());
    assertThat(Arrays.mismatch(sorted.tags(), positions)).isEqualTo(-1);
    Arrays.sort(values);
    assertThat(Arrays.mismatch(sorted.values(), values)).isEqualTo(-1);
  }

  @Property(seed = "2", tries = 300)
  void searchCountsWhatIsStrictlyBelow(@ForAll @IntRange(max = 9) int shape, @ForAll long seed) {
    Random random = new Random(seed);
    double[] values = draw(shape, random.nextInt(1 << random.nextInt(12)), random);
    Arrays.sort(values);
    double[] queries = draw(random.nextBoolean() ? shape : random.nextInt(10), 40, random);
    queries[0] = -0.0;
    int[] counts = new int[queries.length];
    new Search(values).countBelow(queries, queries.length, counts);
    for (int i = 0; i < queries.length; i++) {
      double query = queries[i];
      assertThat(counts[i]).isEqualTo(Arrays.stream(values).filter(v -> v < query).count());
    }
  }

  @Test
  void tailsKeepSmallTermsBesideLargeOnes() {
    double[] values = Rows.filled(100_001, 0.1);
    values[0] = 1e17;
    double[] tails = Sums.tails(values);
    assertThat(tails[1]).isEqualTo(10_000);
    assertThat(tails[100_000]).isEqualTo(0.1);
    assertThat(tails[0]).isEqualTo(1e17 + 10_000);
  }

  @Test
  void parallelWorkThrowsTheFirstPiecesError() {
    assertThatThrownBy(
            () ->
                Parallel.each(
                    100,
                    piece -> {
                      if (piece % 7 == 3) {
                        throw new IllegalStateException("piece " + piece);
                      }
                    }))
        .hasMessage("piece 3");
  }
}
