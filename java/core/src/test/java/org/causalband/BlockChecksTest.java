package org.causalband;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.causalband.Fixtures.INF;

import java.util.stream.DoubleStream;
import org.causalband.internal.Check;
import org.causalband.internal.Rows;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Treatment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks that work on whole blocks by arithmetic must agree with plain comparisons. */
class BlockChecksTest {
  private static final double[] EDGES =
      DoubleStream.of(0, 1e-200, 0.5, 1, 2, 3, 1e15, 1e200, Double.MAX_VALUE, INF, Double.NaN)
          .flatMap(edge -> DoubleStream.of(Math.nextDown(edge), edge, Math.nextUp(edge)))
          .flatMap(edge -> DoubleStream.of(edge, -edge))
          .toArray();

  @ParameterizedTest
  @EnumSource(Check.class)
  void aRangeIsCheckedToItsLastBit(Check check) {
    for (double edge : EDGES) {
      for (int row : new int[] {0, 100, 510}) {
        double[] values = Rows.filled(512, check == Check.GAMMA ? 2 : 0.5);
        values[row] = edge;
        assertThat(check.firstBad(values, 511, new double[512]))
            .as("%s in row %d", edge, row)
            .isEqualTo(check.accepts(edge) ? -1 : row);
      }
    }
  }

  @Test
  void onlyZeroAndOneAreArms() {
    for (double edge : EDGES) {
      double[] treated = Rows.filled(3000, 1);
      treated[2500] = edge;
      Input input = new Input(PredictionFrame.builder().treated(treated).build(), Input.UNITS);
      if (edge == 0 || edge == 1 || Double.isNaN(edge)) {
        assertThat(Treatment.ZERO_ONE.read(input, true)[2500])
            .isEqualTo(Double.isNaN(edge) ? Treatment.UNKNOWN : (byte) edge);
      } else {
        assertThatThrownBy(() -> Treatment.ZERO_ONE.read(input, true))
            .hasMessageContaining("must be 0, 1 or logical");
      }
    }
  }
}
