package org.causalband.internal.inference;

import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.causalband.internal.Text;

/** What a call learns along the way that its result has to tell. For the calling thread only. */
public final class CallDiagnostics {
  final Set<ObservationPattern> patterns = EnumSet.noneOf(ObservationPattern.class);
  private final Set<String> warnings = new LinkedHashSet<>();

  boolean crossFitted;

  /** Notes that the units are judged by several calibrations in turn. */
  public void sawCrossFit() {
    crossFitted = true;
  }

  public void saw(ObservationPattern pattern) {
    patterns.add(pattern);
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  void warnOfCorrelation(long unbounded, long total) {
    if (total > 0 && !patterns.contains(ObservationPattern.NEW)) {
      warn(
          "correlation changed nothing: it is for units with neither outcome, and all of these have"
              + " one. To treat them as new, leave out 'y' and 'treated'.");
    }
    if (unbounded > 0) {
      warn(
          Text.count(unbounded)
              + " of "
              + Text.count(total)
              + " intervals are unbounded, because the unit weighs too much beside the calibration."
              + " Each arm must be worth at least 2 / alpha equally weighted"
              + " draws. More calibration data, a larger alpha or a smaller gamma would help.");
    }
  }

  void warnOfEmpty(long count, long total) {
    if (count > 0) {
      warn(
          Text.count(count)
              + " of "
              + Text.count(total)
              + " intervals are empty. An empty interval is certain to miss, so it is no finding,"
              + " though it leaves out zero. Its predicted quantiles are crossed, or much closer"
              + " together than other units'. A smaller alpha, or a model of the mean, would"
              + " help.");
    }
  }
}
