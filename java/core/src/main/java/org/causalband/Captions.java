package org.causalband;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The names, notes and figures that you supply for a report. All text is shown as it is, and never
 * read as HTML.
 *
 * @param outcome the outcome's name
 * @param treatment the treatment's name
 * @param covariates the covariates' names
 * @param notes sentences about the data and the models
 * @param warnings your own warnings, which are added to causalband's
 * @param software the name and version of the calling program
 * @param figures PNG images under any of the keys "average", "intervals", "sensitivity",
 *     "gamma_values", "overlap" and "balance"
 */
public record Captions(
    String outcome,
    String treatment,
    List<String> covariates,
    List<String> notes,
    List<String> warnings,
    String software,
    Map<String, byte[]> figures) {

  /** Names only, without figures. */
  public static Captions of(String outcome, String treatment, List<String> covariates) {
    return new Captions(outcome, treatment, covariates, List.of(), List.of(), "", Map.of());
  }

  Captions withMoreWarnings(List<String> more) {
    return new Captions(
        outcome,
        treatment,
        covariates,
        notes,
        Stream.concat(warnings.stream(), more.stream()).toList(),
        software,
        figures);
  }
}
