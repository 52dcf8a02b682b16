package org.causalband;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.causalband.internal.Parallel;
import org.causalband.internal.Text;

/**
 * What one pass over a sample shows: whether its arms overlap, and what looks doubtful.
 *
 * @param constant whether every row has the same propensity, as in a simple trial
 */
record Overlap(boolean constant, List<String> warnings) {
  // Below this chance of a row's own arm, its weight is infinite for all purposes.
  private static final double IMPOSSIBLE = 1e-290;
  private static final double CLEARLY = 3;
  // A look-up, since converting an int stalls the loop.
  private static final double[] ARMS = {0, 1};

  static Overlap of(CalibrationRows sample, Input input, CalibrationOptions options) {
    Moments[] pieces = new Moments[Parallel.pieces(sample.size, Parallel.PIECE)];
    Moments all = new Moments(0, 0, 0, 0);
    Arrays.fill(pieces, all);
    Parallel.blocks(
        sample.size,
        Parallel.PIECE,
        (from, to) ->
            pieces[from / Parallel.PIECE] =
                pieces[from / Parallel.PIECE].plus(scan(sample, input, options, from, to)));
    for (Moments piece : pieces) {
      all = all.plus(piece);
    }
    List<String> warnings = new ArrayList<>();
    Optional.ofNullable(sample.repeatedId()).ifPresent(warnings::add);
    warnIfFlipped(sample, all, warnings);
    warnIfClipped(sample, options, warnings);
    if (sample.isClustered() && options.level() == Level.UNIT) {
      warnIfUneven(sample, warnings);
    }
    return new Overlap(all.squares == 0, List.copyOf(warnings));
  }

  /** Sums of the propensity less the first row's, so that a constant gives exact zeros. */
  private record Moments(double treated, double sum, double treatedSum, double squares) {
    Moments plus(Moments other) {
      return new Moments(
          treated + other.treated,
          sum + other.sum,
          treatedSum + other.treatedSum,
          squares + other.squares);
    }
  }

  private static Moments scan(
      CalibrationRows sample, Input input, CalibrationOptions options, int from, int to) {
    double treated = 0;
    double sum = 0;
    double treatedSum = 0;
    double squares = 0;
    double first = sample.propensity[0];
    for (int row = from; row < to; row++) {
      double arm = ARMS[sample.arms[row] & 1];
      double propensity = sample.propensity[row];
      if (Math.abs(1 - arm - propensity) < IMPOSSIBLE && options.clipPropensity() == 0) {
        throw input.bad(
            "propensity",
            row,
            "that row is in "
                + Arm.values()[sample.arms[row]].describe()
                + ", so its weight is infinite: the arms do not overlap there. Use a smoother"
                + " propensity model, keep to units that could have had either treatment, or set"
                + " clip_propensity and give up the guarantee.");
      }
      double step = propensity - first;
      treated += arm;
      sum += step;
      treatedSum += arm * step;
      squares += step * step;
    }
    return new Moments(treated, sum, treatedSum, squares);
  }

  private static void warnIfFlipped(CalibrationRows sample, Moments all, List<String> warnings) {
    double n = sample.size;
    double controls = n - all.treated;
    double amongTreated = all.treatedSum / all.treated;
    double amongControls = (all.sum - all.treatedSum) / controls;
    double variance = (all.squares - all.sum * all.sum / n) / n;
    double rowsPerDraw = sample.cluster == null ? 1 : n / sample.cluster.count();
    double error = Math.sqrt(variance * rowsPerDraw * (1 / all.treated + 1 / controls));
    if (variance > 1e-8 && amongControls - amongTreated > CLEARLY * error) {
      double first = sample.propensity[0];
      warnings.add(
          "The propensity may be flipped: it averages "
              + Text.number(first + amongTreated, 3)
              + " among the treated and "
              + Text.number(first + amongControls, 3)
              + " among controls. It must be P(treated given x) for the rows of both arms; check"
              + " which class your model's probability is for.");
    }
  }

  private static void warnIfClipped(
      CalibrationRows sample, CalibrationOptions options, List<String> warnings) {
    int clipped = 0;
    for (int row = 0; options.clipPropensity() > 0 && row < sample.size; row++) {
      clipped += options.clip(sample.propensity[row]) == sample.propensity[row] ? 0 : 1;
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
