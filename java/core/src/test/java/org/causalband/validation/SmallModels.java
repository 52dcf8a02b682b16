package org.causalband.validation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.causalband.Learner;

/** Learners that are quick enough for thousands of simulated studies. */
final class SmallModels {
  private static final int TREES = 25;
  private static final int LEAF = 8;
  private static final int TRIED_SPLITS = 4;

  /** A forest of randomized trees, which predicts from the outcomes in a row's leaves. */
  static final Learner.Bagged FOREST =
      (x, y, goal) -> {
        Random random = new Random(goal.seed());
        List<Tree> trees = new ArrayList<>();
        while (trees.size() < TREES) {
          int[] rows = random.ints(y.length, 0, y.length).toArray();
          BitSet drawn = new BitSet();
          IntStream.of(rows).forEach(drawn::set);
          trees.add(new Tree(grow(x, y, rows, random), drawn));
        }
        return new Learner.Forest() {
          @Override
          public double[][] predict(double[][] rows) {
            return Arrays.stream(rows).map(row -> pool(trees, row, goal)).toArray(double[][]::new);
          }

          @Override
          public double[][] outOfBag() {
            return IntStream.range(0, y.length)
                .mapToObj(i -> pool(without(trees, i), x[i], goal))
                .toArray(double[][]::new);
          }
        };
      };

  /** Logistic regression on the first covariate, by Newton's method with a weak ridge. */
  static final Learner LOGISTIC =
      (x, y, goal) -> {
        double[] b = new double[2];
        for (int step = 0; step < 8; step++) {
          double[] score = {-b[0], -b[1]};
          double[] information = {1, 0, 1};
          for (int i = 0; i < y.length; i++) {
            double p = expit(b[0] + b[1] * x[i][0]);
            for (int power = 0; power < 3; power++) {
              information[power] += p * (1 - p) * Math.pow(x[i][0], power);
            }
            score[0] += y[i] - p;
            score[1] += (y[i] - p) * x[i][0];
          }
          double determinant = information[0] * information[2] - information[1] * information[1];
          b[0] += (information[2] * score[0] - information[1] * score[1]) / determinant;
          b[1] += (information[0] * score[1] - information[1] * score[0]) / determinant;
        }
        return rows ->
            Arrays.stream(rows)
                .map(row -> new double[] {expit(b[0] + b[1] * row[0])})
                .toArray(double[][]::new);
      };

  private SmallModels() {}

  static double expit(double logit) {
    return 1 / (1 + Math.exp(-logit));
  }

  private record Tree(Node root, BitSet drawn) {}

  /** The trees that left a row out; in the rare case of none, the first. */
  private static List<Tree> without(List<Tree> trees, int row) {
    List<Tree> kept = trees.stream().filter(tree -> !tree.drawn.get(row)).toList();
    return kept.isEmpty() ? trees.subList(0, 1) : kept;
  }

  private static final class Node {
    int column;
    double cut;
    Node below;
    Node above;
    double[] outcomes;
  }

  private static Node grow(double[][] x, double[] y, int[] rows, Random random) {
    Node node = new Node();
    double best = Double.NEGATIVE_INFINITY;
    for (int tried = 0; rows.length >= 2 * LEAF && tried < TRIED_SPLITS; tried++) {
      int column = random.nextInt(x[0].length);
      double cut = x[rows[random.nextInt(rows.length)]][column];
      double[] sums = new double[2];
      int[] counts = new int[2];
      for (int row : rows) {
        int side = x[row][column] > cut ? 1 : 0;
        sums[side] += y[row];
        counts[side]++;
      }
      double gain = sums[0] * sums[0] / counts[0] + sums[1] * sums[1] / counts[1];
      if (Math.min(counts[0], counts[1]) >= LEAF && gain > best) {
        best = gain;
        node.column = column;
        node.cut = cut;
      }
    }
    if (best == Double.NEGATIVE_INFINITY) {
      node.outcomes = IntStream.of(rows).mapToDouble(row -> y[row]).toArray();
    } else {
      int[] below = IntStream.of(rows).filter(row -> x[row][node.column] <= node.cut).toArray();
      int[] above = IntStream.of(rows).filter(row -> x[row][node.column] > node.cut).toArray();
      node.below = grow(x, y, below, random);
      node.above = grow(x, y, above, random);
    }
    return node;
  }

  private static double[] pool(List<Tree> trees, double[] row, Learner.Goal goal) {
    int kept = goal.quantiles().isEmpty() ? LEAF : 3;
    double[] near = new double[trees.size() * kept];
    for (int tree = 0; tree < trees.size(); tree++) {
      Node node = trees.get(tree).root;
      while (node.outcomes == null) {
        node = row[node.column] > node.cut ? node.above : node.below;
      }
      for (int i = 0; i < kept; i++) {
        near[tree * kept + i] = node.outcomes[i % node.outcomes.length];
      }
    }
    if (goal.quantiles().isEmpty()) {
      return new double[] {Arrays.stream(near).average().orElseThrow()};
    }
    Arrays.sort(near);
    return goal.quantiles().stream().mapToDouble(q -> near[(int) (q * near.length)]).toArray();
  }
}
