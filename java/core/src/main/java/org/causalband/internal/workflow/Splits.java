package org.causalband.internal.workflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.InputException;
import org.causalband.Resampling;
import org.causalband.internal.Draws;
import org.causalband.internal.Refusal;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.CalibrationRows;
import org.causalband.internal.data.Arms;
import org.causalband.internal.data.Clusters;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Labels;

/** Decides which draws train and which calibrate. */
final class Splits {
  private static final int MOST_JACKKNIFED = 5000;

  private final Design design;
  private final IntUnaryOperator stratum;
  private final int strata;

  /**
   * One turn of a split.
   *
   * @param judged the held-out draws that no earlier turn held out
   */
  record Turn(int[] heldOut, int[] judged) {}

  /** A stratum's draws in order; a split holds out the first {@code size}. */
  private record Queue(int[] draws, int size) {}

  Splits(Design design) {
    this.design = design;
    CalibrationRows sample = design.sample;
    // Groups are kept in proportion too, where a draw belongs to just one.
    boolean byGroup =
        sample.group != null
            && design.settings.calibrationSize == 0
            && IntStream.range(0, design.draws()).allMatch(this::isInOneGroup);
    int groups = byGroup ? sample.group.count() : 1;
    strata = 2 * groups;
    stratum = d -> arm(d) * groups + (byGroup ? sample.group.codes()[design.firstRow(d)] : 0);
  }

  private boolean isInOneGroup(int draw) {
    int[] codes = design.sample.group.codes();
    return IntStream.of(design.members(draw))
        .allMatch(r -> codes[r] == codes[design.firstRow(draw)]);
  }

  private int arm(int draw) {
    return design.sample.arms[design.firstRow(draw)];
  }

  private int[][] shuffledStrata(int[] draws, String purpose) {
    int[] sorted = IntStream.of(draws).sorted().toArray();
    return Rows.partition(new Draws(design.seed, purpose).shuffled(sorted), strata, stratum);
  }

  /** Checks that each arm of some draws has one to train on and one to hold out. */
  void requireBothArms(int[] draws, String where) {
    for (Arm arm : Arm.values()) {
      long count = IntStream.of(draws).filter(d -> arm(d) == arm.ordinal()).count();
      if (count < 2) {
        throw Refusal.of(
            where + " has " + Text.count(count, design.drawNoun()) + " in " + Arms.describe(arm),
            ", and fitting and calibrating need at least one each. Use more data",
            count == 0 ? ", and check 'treated' and treated_level." : ".");
      }
    }
  }

  /**
   * The study's split and its rotations. The first turn is the split itself; the others move the
   * held-out window along, until every draw has been held out.
   */
  List<Turn> turns() {
    int[] all = Rows.all(design.draws());
    List<Queue> queues =
        design.cohort.input.has("split") ? givenQueues() : queues(all, SavedNames.SPLIT);
    for (Queue queue : queues) {
      if (queue.size < design.settings.calibrationSize) {
        throw Refusal.of(
            "calibration_size is " + design.settings.calibrationSize + ", but ",
            Arms.describe(Arm.values()[arm(queue.draws[0])]) + " has ",
            Text.count(queue.draws.length, design.drawNoun()) + ", so none would be left to train",
            " on. Lower it, or set resampling to 'jackknife+'.");
      }
    }
    int count = queues.stream().mapToInt(q -> (q.draws.length - 1) / q.size + 1).max().orElse(0);
    return IntStream.range(0, count).mapToObj(turn -> turn(queues, turn)).toList();
  }

  private static Turn turn(List<Queue> queues, int turn) {
    IntStream.Builder heldOut = IntStream.builder();
    IntStream.Builder judged = IntStream.builder();
    for (Queue queue : queues) {
      for (long i = (long) turn * queue.size; i < (turn + 1L) * queue.size; i++) {
        heldOut.add(queue.draws[(int) (i % queue.draws.length)]);
        if (i < queue.draws.length) {
          judged.add(queue.draws[(int) i]);
        }
      }
    }
    return new Turn(heldOut.build().toArray(), judged.build().toArray());
  }

  private List<Queue> queues(int[] draws, String purpose) {
    int wanted = design.settings.calibrationSize;
    double share = 1 - design.settings.trainShare;
    List<Queue> queues = new ArrayList<>();
    for (int[] ofStratum : shuffledStrata(draws, purpose)) {
      int size = wanted > 0 ? wanted : (int) Math.ceil(share * ofStratum.length - 1e-9);
      if (ofStratum.length > 0) {
        queues.add(new Queue(ofStratum, Math.max(1, Math.min(size, ofStratum.length - 1))));
      }
    }
    return queues;
  }

  private List<Queue> givenQueues() {
    Labels split = given();
    for (int row = 0; row < design.sample.size; row++) {
      if (!List.of("train", "calibration").contains(split.label(row))) {
        throw design.cohort.input.bad(
            "split", row, "it must be 'train' or 'calibration'. Recode it.");
      }
    }
    int[] shuffled = new Draws(design.seed, SavedNames.SPLIT).shuffled(Rows.all(design.draws()));
    int[][] parts =
        Rows.partition(
            shuffled,
            4,
            d -> 2 * arm(d) + (split.label(design.firstRow(d)).equals("train") ? 1 : 0));
    for (int part = 0; part < 4; part++) {
      if (parts[part].length == 0) {
        throw Refusal.of(
            "'split' has no " + (part % 2 == 1 ? "'train'" : "'calibration'") + " rows in ",
            Arms.describe(Arm.values()[part / 2]) + ". Give each arm rows of both kinds.");
      }
    }
    return List.of(
        new Queue(Rows.concat(parts[0], parts[1]), parts[0].length),
        new Queue(Rows.concat(parts[2], parts[3]), parts[2].length));
  }

  private Labels given() {
    Input input = design.cohort.input;
    if (design.options.resampling() == Resampling.JACKKNIFE_PLUS
        || design.settings.calibrationSize > 0) {
      throw new InputException(
          "'split' cannot be combined with jackknife+ or calibration_size, which make a split of"
              + " their own. Leave one out.");
    }
    Labels split = input.labels("split");
    if (design.sample.cluster != null) {
      Clusters.requireConstant(
          input, "split", design.sample.cluster.members(), "a split must keep clusters whole");
    }
    return split;
  }

  /** The folds of the whole study for CV+ or jackknife+. */
  int[][] folds() {
    int[] all = Rows.all(design.draws());
    if (design.cohort.input.has("split")) {
      Labels split = given();
      return Rows.partition(all, split.count(), d -> split.codes()[design.firstRow(d)]);
    }
    return heldOut(all, SavedNames.SPLIT);
  }

  /** The sets that the settings' resampling holds out from some draws. */
  int[][] heldOut(int[] draws, String purpose) {
    if (design.options.resampling() == Resampling.JACKKNIFE_PLUS
        && draws.length > MOST_JACKKNIFED) {
      throw Refusal.of(
          "jackknife+ fits a model for each "
              + design.drawNoun()
              + ", and "
              + Text.count(draws.length),
          " is above its limit of " + Text.count(MOST_JACKKNIFED) + ". Set resampling to 'cv+'.");
    }
    return switch (design.options.resampling()) {
      case OUT_OF_BAG -> new int[][] {draws};
      case SPLIT -> new int[][] {turn(queues(draws, purpose), 0).heldOut};
      case CV_PLUS -> deal(draws, design.settings.folds, purpose);
      case JACKKNIFE_PLUS -> deal(draws, draws.length, purpose);
    };
  }

  /** Deals draws into at most {@code folds} folds, each with its share of every stratum. */
  int[][] deal(int[] draws, int folds, String purpose) {
    int[] order =
        Arrays.stream(shuffledStrata(draws, purpose)).flatMapToInt(IntStream::of).toArray();
    int count = Math.min(folds, draws.length);
    int[][] dealt = Rows.partition(Rows.all(order.length), count, i -> i % count);
    return Arrays.stream(dealt).map(places -> Rows.take(order, places)).toArray(int[][]::new);
  }

  int[] without(int[] draws, int[] removed) {
    boolean[] gone = new boolean[design.draws()];
    for (int draw : removed) {
      gone[draw] = true;
    }
    return Rows.filter(draws, draw -> !gone[draw]);
  }
}
