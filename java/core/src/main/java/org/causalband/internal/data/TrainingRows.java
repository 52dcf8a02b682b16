package org.causalband.internal.data;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;

/** Finds the rows that a model was fitted on, where the model has kept something of them. */
public final class TrainingRows {
  /** What to do about rows that a model has seen. */
  static final String REMEDY =
      " Fit the model on some rows and pass the others, or pass a learner to CausalBand (in R,"
          + " causal_band), which splits the rows for you.";

  private static final double BY_CHANCE = 1e-5;
  private static final int LEAST_IDENTICAL = 20;

  private TrainingRows() {}

  /**
   * For each row, its place among the training rows, or -1. No row has a place if chance explains
   * the matches, as it can when the columns have few values.
   *
   * @param training numeric columns that describe the model's training rows
   * @param rows the same columns for the rows in question
   */
  public static int[] find(Collection<Column> training, Collection<Column> rows) {
    long[] known = keys(training);
    long[] asked = keys(rows);
    if (known.length >= LEAST_IDENTICAL && Arrays.equals(known, asked)) {
      return Rows.all(asked.length);
    }
    Map<Long, Tally> tallies = new HashMap<>();
    for (int row = 0; row < known.length; row++) {
      int place = row;
      tallies.computeIfAbsent(known[row], unused -> new Tally(place)).training++;
    }
    int[] found = new int[asked.length];
    for (int row = 0; row < asked.length; row++) {
      Tally tally = tallies.computeIfAbsent(asked[row], unused -> new Tally(-1));
      tally.asked++;
      found[row] = tally.place;
    }
    if (!isBeyondChance(tallies.values(), known.length, asked.length)) {
      Arrays.fill(found, -1);
    }
    return found;
  }

  /** How often one set of values occurs, and its first place among the training rows. */
  private static final class Tally {
    final int place;
    int training;
    int asked;

    Tally(int place) {
      this.place = place;
    }
  }

  /**
   * If both tables are separate samples, rows with the same values fall among them at random.
   * Chernoff's bound says whether too many such sets have a row in each.
   */
  private static boolean isBeyondChance(Collection<Tally> tallies, int training, int asked) {
    double sets = 0;
    double shared = 0;
    double expected = 0;
    for (Tally tally : tallies) {
      int size = tally.training + tally.asked;
      if (size > 1) {
        sets++;
        shared += tally.training > 0 && tally.asked > 0 ? 1 : 0;
        expected += 1 - allAmong(size, training, asked) - allAmong(size, asked, training);
      }
    }
    double rest = sets - shared;
    return shared > expected
        && shared * Math.log(expected / shared)
                + (rest > 0 ? rest * Math.log((sets - expected) / rest) : 0)
            <= Math.log(BY_CHANCE);
  }

  /** The chance that so many rows all fall in one of two tables. */
  private static double allAmong(int size, int own, int other) {
    double chance = 1;
    for (int i = 0; i < size && chance > 0; i++) {
      chance *= (own - i) / ((double) own + other - i);
    }
    return chance;
  }

  /** In single precision, since a model that predicts its rows again may round differently. */
  private static long[] keys(Collection<Column> columns) {
    long[] keys = new long[columns.stream().mapToInt(Column::size).findFirst().orElse(0)];
    for (Column column : columns) {
      for (int row = 0; row < keys.length; row++) {
        keys[row] = Draws.mix(keys[row] + Float.floatToIntBits((float) column.number(row) + 0f));
      }
    }
    return keys;
  }

  private static int count(int[] places) {
    return (int) Arrays.stream(places).filter(place -> place >= 0).count();
  }

  /** Refuses held-out rows that have places among the training rows of the named model. */
  public static void requireNone(int[] places, String model) {
    if (count(places) > 0) {
      throw new InputException(
          "The "
              + model
              + " was fitted on about "
              + Text.count(count(places))
              + " of the rows that were given as held out. Its errors on those are too small, so"
              + " intervals would be too short, and it has no out-of-bag predictions."
              + REMEDY);
    }
  }

  /** A warning if new units have such places. */
  public static List<String> warnings(int[] places) {
    return count(places) == 0
        ? List.of()
        : List.of(
            "Some of these units are rows that the models were fitted on, so the guarantee does not"
                + " hold for them. Leave them out or, if they calibrate out of bag, call without"
                + " units.");
  }
}
