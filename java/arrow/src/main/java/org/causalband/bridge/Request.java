package org.causalband.bridge;

import java.util.LinkedHashMap;
import java.util.Map;
import org.causalband.Calibration;
import org.causalband.Column;
import org.causalband.ModelPlan;
import org.causalband.Plan;
import org.causalband.PredictionFrame;
import org.causalband.internal.JvmAccess;
import org.causalband.internal.data.FrameColumns;

/** What comes from a host: arguments, lent tables, and the object that the call is on. */
final class Request {

  final Arguments arguments = new Arguments();
  Object target;

  private final Map<String, Integer> rows = new LinkedHashMap<>();
  private final Map<String, Map<String, long[]>> tables = new LinkedHashMap<>();

  /** Starts a table afresh; {@code size} is -1 if its columns decide. */
  void table(String name, int size) {
    rows.put(name, size);
    tables.put(name, new LinkedHashMap<>());
  }

  void column(String table, String name, long schema, long array) {
    tables.get(table).put(name, new long[] {schema, array});
  }

  boolean has(String table) {
    return tables.containsKey(table);
  }

  /** A view of a table, good until the call is closed. */
  PredictionFrame frame(String table) {
    PredictionFrame.Builder frame = PredictionFrame.builder().rows(rows.get(table));
    for (String name : tables.get(table).keySet()) {
      frame.column(name, array(table, name).read(FrameColumns.LABELS.matcher(name).matches()));
    }
    return frame.build();
  }

  LentArray array(String table, String name) {
    JvmAccess.openNio();
    long[] at = tables.get(table).get(name);
    return new LentArray(at[0], at[1]);
  }

  /** The target, or a fit's main calibration. */
  Calibration calibration() {
    if (target instanceof ModelPlan plan) {
      return plan.calibration();
    }
    return target instanceof Plan plan ? plan.calibration() : (Calibration) target;
  }

  /** The column of a table that has just one. */
  Column only(String table) {
    return frame(table).columns().values().iterator().next();
  }
}
