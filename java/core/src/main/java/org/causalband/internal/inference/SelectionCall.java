package org.causalband.internal.inference;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Method;
import org.causalband.Pruning;
import org.causalband.Query;
import org.causalband.internal.Draws;
import org.causalband.internal.Parallel;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Sorted;
import org.causalband.internal.bounds.ArmBuffer;
import org.causalband.internal.bounds.CounterfactualBound;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.kernel.ThresholdRule;

/**
 * Weighted conformalized selection (Jin and Candès) in O(M log M).
 *
 * <p>Each batch has a calibration of its own and keeps its own candidates. An arm's batches are
 * then pruned together, with each count scaled up to the whole arm, which bounds the rate over all
 * of them; docs/methods.md has the proof.
 */
final class SelectionCall {
  private final Query query;
  private final double[] pValues;
  private final byte[] selected;
  private final List<Scored> batches = new ArrayList<>();

  /**
   * A batch's units, each with its score, that score's rounding, the odds at or above it, and its
   * own odds.
   */
  private record Scored(
      Batch batch, double[] scores, double[] roundings, double[] tails, double[] weights) {}

  private SelectionCall(Query query, int units) {
    this.query = query;
    pValues = new double[units];
    selected = new byte[units];
  }

  static Answer run(Source weighted, Query given) {
    // The rate counts each selected unit once, so its proof needs units that are drawn as rows are.
    Source source = weighted.unweighted();
    source.assumptions().requireIndependentSplit("select_units", "Use p_values or gamma_values");
    if (given.gammas().size() != 1) {
      throw new InputException("select_units takes one gamma. Call it once for each.");
    }
    Query query = given.with(Method.SHARP);
    long seed = query.seed().orElseGet(Draws::freshSeed);
    SelectionCall call = new SelectionCall(query, source.index().resultRows(1, 80));
    CallDiagnostics diagnostics = new CallDiagnostics();
    if (weighted.assumptions().survey() != Assumptions.Survey.NONE) {
      diagnostics.warn(
          "select_units does not use the survey weights. Its rate holds for units that were sampled"
              + " as the study's rows were, and counts each of them once.");
    }
    source.batches(Question.pValues(query), diagnostics, call::score);
    double level = query.fdr() / query.gammas().get(0) / Math.max(1, diagnostics.patterns.size());
    for (ObservationPattern pattern : diagnostics.patterns) {
      call.select(pattern, level, new Draws(seed, "pruning " + pattern.seedName));
    }
    Map<String, Column> columns = source.index().keys(null, null);
    columns.put("p_value", Column.of(call.pValues));
    columns.put("selected", Column.logical(ByteBuffer.wrap(call.selected)));
    return new Answer(
        columns,
        Guarantees.selection(source.assumptions(), query, diagnostics, seed),
        diagnostics.warnings(),
        source.index());
  }

  private void score(Batch batch) {
    if (batch.pattern() == ObservationPattern.NEW) {
      throw Refusal.of(
          "select_units needs an observed outcome and treatment for every unit, but ",
          batch.units().row("propensity", batch.rows() == null ? 0 : batch.rows()[0]),
          " has neither. Leave new units out, or use gamma_values for them.");
    }
    int size = batch.size();
    Scored scored =
        new Scored(batch, new double[size], new double[size], new double[size], new double[size]);
    CounterfactualBound bound = batch.bound();
    ThresholdRule rule = bound.rule(0, query.gammas().get(0));
    batch.scan(
        false,
        block -> {
          ArmBuffer missing = block.missing();
          double[] outcomes = block.test(query.margin());
          for (int i = 0; i < block.size; i++) {
            int at = block.index(i);
            // Negated, so that an ascending sort puts the strongest evidence first.
            boolean tested = Double.isFinite(outcomes[i]);
            scored.scores[at] =
                tested
                    ? 0.0 - missing.score(bound.side, 0, i, outcomes[i])
                    : Double.POSITIVE_INFINITY;
            scored.roundings[at] = tested ? missing.allowance(i, outcomes[i], query.margin()) : 0;
            scored.tails[at] = missing.work[i];
            scored.weights[at] = missing.odds[i];
            pValues[block.place(i)] =
                rule.miss(0, missing.work[i], bound.totals, 0, missing.odds[i]);
          }
          for (int i = 0; block.mayBeEmpty() && i < block.size; i++) {
            if (PValueCall.isByEmptying(block, i, pValues[block.place(i)], query.gammas().get(0))) {
              pValues[block.place(i)] = 1;
            }
          }
        });
    batches.add(scored);
  }

  private void select(ObservationPattern pattern, double level, Draws draws) {
    List<Scored> ofArm =
        batches.stream().filter(scored -> scored.batch.pattern() == pattern).toList();
    double units = ofArm.stream().mapToInt(scored -> scored.batch.size()).sum();
    // For each result row, the count of discoveries that would justify it; 0 if it is not kept.
    double[] counts = new double[selected.length];
    ofArm.forEach(scored -> keep(scored, level, units / scored.batch.size(), counts));
    // Pruning bounds the rate for any subset of the kept units, so empty intervals can be left out.
    int[] kept = Rows.where(counts.length, row -> counts[row] > 0 && pValues[row] < 1);
    double shared = query.pruning() == Pruning.SHARED ? draws.uniform() : 1;
    int[] meeting = new int[kept.length + 2];
    for (int row : kept) {
      counts[row] *= query.pruning() == Pruning.INDEPENDENT ? draws.uniform() : shared;
      meeting[(int) Math.min(kept.length + 1, Math.ceil(counts[row]))]++;
    }
    Arrays.parallelPrefix(meeting, Integer::sum);
    int most = kept.length;
    while (most > 0 && meeting[most] < most) {
      most--;
    }
    for (int row : kept) {
      selected[row] = (byte) (counts[row] <= most ? 1 : 0);
    }
  }

  /** The units that could be rejected at some count, by score and tagged with their positions. */
  private static Sorted hopeful(Scored scored, double mostTail) {
    int[] units = Rows.where(scored.tails.length, unit -> scored.tails[unit] <= mostTail);
    Sorted sorted = Sorted.of(Rows.take(scored.scores, units), Rows.map(units, unit -> unit));
    double[] scores = sorted.values();
    for (int k = 1; k < scores.length; k++) {
      if (scores[k] - scores[k - 1] <= scored.roundings[(int) sorted.tags()[k]]) {
        scores[k] = scores[k - 1];
      }
    }
    return sorted;
  }

  private static void keep(Scored scored, double level, double scale, double[] counts) {
    int size = scored.scores.length;
    double whole = scored.batch.bound().totals.odds();
    if (whole == 0) {
      return;
    }
    Sorted sorted = hopeful(scored, level * (1 + 2 * ThresholdRule.TOLERANCE) * whole);
    int count = sorted.values().length;
    // room[k - 1] is the largest own weight with which k or more units are rejected.
    double[] room = Rows.gather(scored.tails, sorted.tags());
    double best = Double.NEGATIVE_INFINITY;
    for (int k = count; k >= 1; k--) {
      double cutoff = level * k / size * (1 + ThresholdRule.TOLERANCE);
      best = Math.max(best, (cutoff * whole - room[k - 1]) / (1 - cutoff));
      room[k - 1] = best;
    }
    Parallel.ranges(
        count,
        (from, to) -> {
          double[] scores = sorted.values();
          int atLeast = 0;
          for (int k = from; k < to && room[k] >= 0; k++) {
            double score = scores[k];
            if (atLeast <= k) {
              boolean tied = k + 1 < count && scores[k + 1] == score;
              atLeast = tied ? Rows.firstPassing(k, count, j -> scores[j] > score) : k + 1;
            }
            int unit = (int) sorted.tags()[k];
            double weight = scored.weights[unit];
            if (room[atLeast - 1] >= weight) {
              counts[scored.batch.place(unit)] =
                  scale * Rows.firstPassing(atLeast, count, j -> room[j] < weight);
            }
          }
        });
  }
}
