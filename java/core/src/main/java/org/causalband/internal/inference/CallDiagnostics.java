package org.causalband.internal.inference;

import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What a call learns along the way that its result has to tell. For the calling thread only. */
public final class CallDiagnostics {
  final Set<ObservationPattern> patterns = EnumSet.noneOf(ObservationPattern.class);
  private final Set<String> warnings = new LinkedHashSet<>();

  public void saw(ObservationPattern pattern) {
    patterns.add(pattern);
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }
}
