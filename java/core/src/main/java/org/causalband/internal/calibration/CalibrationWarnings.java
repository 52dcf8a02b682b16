package org.causalband.internal.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.causalband.CalibrationOptions;
import org.causalband.Level;
import org.causalband.internal.Text;
import org.causalband.internal.data.Arms;

/** What looks doubtful in calibration rows that can be used. */
final class CalibrationWarnings {

  private CalibrationWarnings() {}

  static List<String> of(CalibrationRows sample, CalibrationOptions options) {
    List<String> warnings = new ArrayList<>();
    Optional.ofNullable(sample.repeatedId()).ifPresent(warnings::add);

    warnIfClipped(sample, options, warnings);
    if (sample.isClustered() && options.level() == Level.UNIT) {
      warnIfUneven(sample, warnings);
    }
    return List.copyOf(warnings);
  }

  private static void warnIfClipped(
      CalibrationRows sample, CalibrationOptions options, List<String> warnings) {
    int clipped = 0;
    for (int row = 0; options.clipPropensity() > 0 && row < sample.size; row++) {
      clipped += Arms.clip(options, sample.propensity[row]) == sample.propensity[row] ? 0 : 1;
    }
    if (clipped > 0) {
      warnings.add(
          "clip_propensity changed the propensity of "
              + Text.count(clipped, "calibration row")
              + ", so coverage is not guaranteed.");
    }
  }

  private static void warnIfUneven(CalibrationRows sample, List<String> warnings) {
    for (int[] rows : sample.cluster.members()) {
      for (int row : rows) {
        if (sample.propensity[row] != sample.propensity[rows[0]]
            || (sample.shift != null && sample.shift[row] != sample.shift[rows[0]])) {
          warnings.add(
              "The propensity or the shift varies within cluster "
                  + Text.quote(sample.cluster.label(row))
                  + ", so coverage is only approximate. Treatment was assigned to whole clusters:"
                  + " model it on cluster summaries and give all members the same value.");
          return;
        }
      }
    }
  }
}
