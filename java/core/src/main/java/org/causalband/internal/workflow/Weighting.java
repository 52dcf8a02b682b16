package org.causalband.internal.workflow;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Column;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.Assignment;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.calibration.Balance;
import org.causalband.internal.calibration.PropensityCheck;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Arms;

/**
 * What a fit's weights look like: each row's, the balance that they give, and doubts about them.
 */
public final class Weighting {
  private static final double CONTRARY_IN_A_SPLIT = 2.3;

  private final Design design;
  private final Splits splits;
  private final FoldModels main;
  private final List<Splits.Turn> turns;
  private final ModelHost host;

  Weighting(
      Design design, Splits splits, FoldModels main, List<Splits.Turn> turns, ModelHost host) {
    this.design = design;
    this.splits = splits;
    this.main = main;
    this.turns = turns;
    this.host = host;
  }

  private boolean isFitted() {
    return design.propensity == Assumptions.Propensity.FITTED;
  }

  private double[] surveyWeights() {
    return design.survey == null ? null : design.sample.shift;
  }

  /**
   * Each row's propensity, from the model that its own interval uses. No outcome model is fitted.
   */
  private double[] propensity() {
    double[] propensity = main.weights.propensity().clone();
    for (int turn = 1; isFitted() && turn < turns.size(); turn++) {
      WeightModels models =
          new WeightModels(
              design,
              splits,
              SavedNames.turn(turn, turns.size()),
              Rows.all(design.draws()),
              new int[][] {turns.get(turn).heldOut()},
              host);
      int[] rows = design.rows(turns.get(turn).judged());
      Rows.put(Rows.take(models.propensity(), rows), rows, propensity);
    }
    return propensity;
  }

  public RowWeights rows() {
    return new RowWeights(design.sample, propensity(), surveyWeights());
  }

  /** The check that every fit makes, on the rows that it has held out so far. */
  public List<String> warnings(Map<String, Column> covariates) {
    if (turns.isEmpty() || !isFitted()) {
      return check(main.weights.propensity(), covariates);
    }
    int[] held = main.heldOut[0];
    double[] shares = new double[2];
    for (Arm arm : Arm.values()) {
      double count =
          IntStream.of(held)
              .filter(draw -> design.sample.arms[design.firstRow(draw)] == arm.ordinal())
              .count();
      double all =
          IntStream.range(0, design.draws())
              .filter(draw -> design.sample.arms[design.firstRow(draw)] == arm.ordinal())
              .count();
      shares[arm.ordinal()] = count / (all - count);
    }
    PropensityCheck.Source source =
        new PropensityCheck.Source(
            (double) held.length / (design.draws() - held.length),
            CONTRARY_IN_A_SPLIT,
            Math.log(shares[1] / shares[0]));
    Assignment draws =
        new Assignment(
            design.sample, main.weights.propensity(), main.rows, PropensityCheck.MOST_DRAWS);
    return new PropensityCheck(draws, source).warnings(covariates, predictions());
  }

  /** Both arms' predictions for the split's held-out rows, by study row. */
  private Map<String, Column> predictions() {
    Map<String, Column> columns = new HashMap<>();
    for (Arm arm : Arm.values()) {
      double[][] values = new double[main.outputs()][design.sample.size];
      for (Arm taken : Arm.values()) {
        int[] rows = design.inArm(main.rows, taken);
        Training.put(main.model(arm, 0).predict(host, design.cohort, rows), rows, values);
      }
      main.put(columns, arm, null, values, main.alpha / 2);
    }
    return columns;
  }

  private List<String> check(double[] propensity, Map<String, Column> covariates) {
    Assignment draws = new Assignment(design.sample, propensity, null, PropensityCheck.MOST_DRAWS);
    PropensityCheck.Source source =
        switch (design.propensity) {
          case FITTED -> PropensityCheck.Source.CROSS_FITTED;
          case GIVEN -> PropensityCheck.Source.GIVEN;
          case CONSTANT -> PropensityCheck.Source.KNOWN;
        };
    return new PropensityCheck(draws, source).warnings(covariates, Map.of());
  }

  /** The balance over all rows, with the check's warning on them. */
  public Answer balance(Map<String, Column> covariates) {
    double[] propensity = propensity();
    double[] used =
        Rows.map(Rows.all(propensity.length), row -> Arms.clip(design.options, propensity[row]));
    return new Balance(
            new Assignment(design.sample, used, null, Integer.MAX_VALUE), surveyWeights())
        .table(covariates, check(propensity, covariates));
  }
}
