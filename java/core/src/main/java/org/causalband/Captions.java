package org.causalband;

import java.util.List;
import java.util.Map;

/**
 * What a report says that the core cannot know. Every text is escaped.
 *
 * @param outcome the outcome's name
 * @param treatment the treatment's name
 * @param covariates the covariates' names
 * @param notes sentences about the data and the models
 * @param warnings doubts about the data, beyond the core's own
 * @param software the host and its version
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
}
