package org.causalband.arrow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.Float4Vector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.causalband.Calibration;
import org.causalband.Column;
import org.causalband.Intervals;
import org.causalband.Level;
import org.causalband.PredictionFrame;
import org.junit.jupiter.api.Test;

class ArrowTablesTest {
  @Test
  void decimalsAreNumbersAndLongOnesStayApartAsLabels() {
    try (BufferAllocator allocator = new RootAllocator();
        DecimalVector y = new DecimalVector("y", allocator, 20, 2);
        DecimalVector group = new DecimalVector("group", allocator, 20, 0)) {
      for (int row = 0; row < 2; row++) {
        y.setSafe(row, new BigDecimal(row + ".50"));
        group.setSafe(row, new BigDecimal("9999999999999999999" + row));
      }
      y.setValueCount(2);
      group.setValueCount(2);
      Map<String, Column> read = ArrowTables.frame(VectorSchemaRoot.of(y, group)).columns();
      assertThat(read.get("y").toArray()).containsExactly(0.5, 1.5);
      assertThat(read.get("group").levels())
          .containsExactly("99999999999999999990", "99999999999999999991");
    }
  }

  @Test
  void slicesAreReadFromTheirOffsetAndResultsComeBackAsArrow() {
    PredictionFrame frame = CalibrationFileTest.frame(50, 1000);
    Calibration calibration = CalibrationFileTest.calibration(200, Level.UNIT);
    Intervals expected = calibration.predictEffect(frame);
    try (BufferAllocator allocator = new RootAllocator();
        VectorSchemaRoot table =
            VectorSchemaRoot.create(ArrowTables.schema(frame.columns(), Map.of()), allocator)) {
      ArrowTables.fill(table, frame.columns(), 0, 50);
      try (VectorSchemaRoot slice = table.slice(3, 20);
          VectorSchemaRoot result =
              ArrowTables.table(calibration.predictEffect(ArrowTables.frame(slice)), allocator)) {
        assertThat(result.getRowCount()).isEqualTo(20);
        assertThat(result.getVector("lower").getObject(1)).isEqualTo(expected.lower(4));
        assertThat(result.getVector("id").getObject(1)).hasToString("p1004");
        assertThat(result.getSchema().getCustomMetadata()).containsValue(expected.guarantee());
      }
    }
  }

  @Test
  void aStreamIsScoredBatchByBatch() throws IOException {
    Calibration calibration = CalibrationFileTest.calibration(200, Level.UNIT);
    PredictionFrame frame = CalibrationFileTest.frame(50, 1000);
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    List<Double> lower = new ArrayList<>();
    try (BufferAllocator allocator = new RootAllocator()) {
      try (VectorSchemaRoot table =
              VectorSchemaRoot.create(ArrowTables.schema(frame.columns(), Map.of()), allocator);
          ArrowStreamWriter writer = new ArrowStreamWriter(table, null, stream)) {
        for (int from = 0; from < 50; from += 10) {
          ArrowTables.fill(table, frame.columns(), from, 10);
          writer.writeBatch();
        }
      }
      try (ArrowStreamReader reader =
          new ArrowStreamReader(new ByteArrayInputStream(stream.toByteArray()), allocator)) {
        ArrowTables.score(
            reader,
            calibration::predictEffect,
            allocator,
            result ->
                Arrays.stream(ArrowTables.column(result.getVector("lower")).toArray())
                    .forEach(lower::add));
      }
    }
    assertThat(lower.stream().mapToDouble(v -> v).toArray())
        .isEqualTo(calibration.predictEffect(frame).column("lower").toArray());
  }

  @Test
  void nullsAreMissingAndLongIdsKeepEveryDigit() {
    try (BufferAllocator allocator = new RootAllocator();
        Float4Vector y = new Float4Vector("y", allocator);
        BigIntVector id = new BigIntVector("id", allocator)) {
      y.setSafe(0, 1.5f);
      y.setValueCount(2);
      id.setSafe(0, (1L << 60) + 1);
      id.setSafe(1, 7);
      id.setValueCount(2);
      Map<String, Column> columns = ArrowTables.frame(VectorSchemaRoot.of(y, id)).columns();
      assertThat(columns.get("y").toArray()).containsExactly(1.5, Double.NaN);
      assertThat(columns.get("id").label(0)).isEqualTo("1152921504606846977");
    }
  }
}
