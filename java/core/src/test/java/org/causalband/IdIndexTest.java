package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.causalband.internal.PackedText;
import org.causalband.internal.Rows;
import org.causalband.internal.data.IdIndex;
import org.junit.jupiter.api.Test;

/** The hash table of ids, against Java's own sets. */
class IdIndexTest {
  private static Column packed(List<String> labels) {
    int[] ends = new int[labels.size() + 1];
    for (int i = 0; i < labels.size(); i++) {
      ends[i + 1] = ends[i] + labels.get(i).getBytes(StandardCharsets.UTF_8).length;
    }
    return Column.of(
        Rows.all(labels.size()),
        new PackedText(String.join("", labels).getBytes(StandardCharsets.UTF_8), ends));
  }

  @Property(tries = 100, seed = "1")
  void itFindsWhatASetFinds(
      @ForAll long seed, @ForAll boolean ownPacked, @ForAll boolean otherPacked) {
    Random random = new Random(seed);
    List<String> own = random.ints(1 + random.nextInt(60), 0, 400).mapToObj(i -> "é" + i).toList();
    List<String> other = random.ints(200, 0, 400).mapToObj(i -> "é" + i).toList();
    byte[] arms = new byte[own.size()];
    Set<String> treated = new HashSet<>();
    for (int i = 0; i < arms.length; i += 2) {
      arms[i] = 1;
      treated.add(own.get(i));
    }
    IdIndex index =
        new IdIndex(ownPacked ? packed(own) : Column.of(own.toArray(String[]::new)), arms);
    assertThat(
            index.among(
                otherPacked ? packed(other) : Column.of(other.toArray(String[]::new)),
                row -> true,
                Arm.TREATED))
        .isEqualTo(other.stream().filter(treated::contains).distinct().toList());
    assertThat(index.repeated() == null).isEqualTo(new HashSet<>(own).size() == own.size());
  }

  @Test
  void aNumberMatchesItsText() {
    IdIndex numbers = new IdIndex(Column.of(7.0, 100000.0), new byte[2]);
    assertThat(numbers.among(packed(List.of("1e+05", "07", "7")), row -> true, null))
        .containsExactly("1e+05", "7");
  }
}
