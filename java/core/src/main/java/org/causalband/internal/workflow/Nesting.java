package org.causalband.internal.workflow;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Method;
import org.causalband.NewUnits;
import org.causalband.Population;
import org.causalband.Query;
import org.causalband.internal.Draws;
import org.causalband.internal.Rows;
import org.causalband.internal.Storage;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.ResultIndex;
import org.causalband.internal.inference.Batch;
import org.causalband.internal.inference.CallDiagnostics;
import org.causalband.internal.inference.IntervalCall;
import org.causalband.internal.inference.IntervalOutcomes;
import org.causalband.internal.inference.Question;
import org.causalband.internal.inference.Source;

/**
 * The nested method for units without an outcome (Lei and Candès, Algorithm 3).
 *
 * <p>Half of the study bounds the effects of the other half. Models learn the ends of those
 * intervals from covariates, and the exact form calibrates them on rows that they did not see.
 */
final class Nesting {
  private static final double INEXACT_TAIL = 0.4;

  private final Design design;
  private final boolean exact;
  private final FoldModels first;
  private final int[] trainRows;
  private final int[] heldRows;

  Nesting(Design design, Splits splits, ModelHost host) {
    this.design = design;
    exact = design.settings.newUnits == NewUnits.NESTED;
    int[] all = Rows.all(design.draws());
    // Drawn without regard to arm, so that they are exchangeable with a new unit.
    int[] held =
        Arrays.copyOf(
            new Draws(design.seed, SavedNames.NESTED).shuffled(all), exact ? all.length / 4 : 0);
    int[] rest = splits.without(all, held);
    int[] train = splits.deal(rest, exact ? 3 : 2, SavedNames.NESTED_HALVES)[0];
    int[] draws = splits.without(rest, train);
    String name = SavedNames.NESTED_STAGE;
    splits.requireBothArms(draws, "The " + name + ", which gets half of the study,");
    first =
        new FoldModels(
            design,
            splits,
            name,
            draws,
            splits.heldOut(draws, name),
            share() * design.settings.alpha,
            host);
    trainRows = design.rows(train);
    heldRows = design.rows(held);
  }

  private double share() {
    return exact ? design.settings.nestedShare : 1;
  }

  /** Fits the end models of the default query, so that answering it fits nothing. */
  void prepare(ModelHost host) {
    Query query = Query.withDefaults().withAlpha(design.settings.alpha);
    int[] rows = exact ? heldRows : first.rows;
    predict(design.cohort, rows, 0, query, new CallDiagnostics(), host);
  }

  Source.Nested predict(
      PredictionRows cohort,
      int[] rows,
      int setting,
      Query query,
      CallDiagnostics diagnostics,
      ModelHost host) {
    if (query.method() == Method.PAC || query.population() != Population.ALL || query.minAlpha()) {
      throw new InputException(
          "The nested method has no method 'pac', no min_alpha, and no population but 'all'. For"
              + " those, fit with new_units 'bonferroni'.");
    }
    Query at = Grid.at(query, setting);
    IntervalCall second = secondFold(at.withAlpha(share() * at.alphas().get(0)), diagnostics, host);
    int[] units = cohort.representatives(rows);
    double[] lower = Rows.filled(units.length, Double.NEGATIVE_INFINITY);
    double[] upper = Rows.filled(units.length, Double.POSITIVE_INFINITY);
    Model low = at.side().hasLower() ? endModel("lower", second.lower, at, diagnostics) : null;
    Model high = at.side().hasUpper() ? endModel("upper", second.upper, at, diagnostics) : null;
    if ((low != null || !at.side().hasLower()) && (high != null || !at.side().hasUpper())) {
      Map<String, Column> ends = columns(cohort, rows, low, high, host);
      if (exact) {
        Answer wide =
            calibrate(second, columns(design.cohort, heldRows, low, high, host), ends, at);
        wide.warnings().forEach(warning -> diagnostics.warn("Nested second stage: " + warning));
        lower = wide.column("lower").toArray();
        upper = wide.column("upper").toArray();
      } else {
        lower = low == null ? lower : ends.get("lo").toArray();
        upper = high == null ? upper : ends.get("hi").toArray();
      }
    }
    return new Source.Nested(setting, cohort.places(rows), lower, upper);
  }

  /** Effect intervals for the rows that the first stage did not see, by their result row. */
  private IntervalCall secondFold(Query query, CallDiagnostics diagnostics, ModelHost host) {
    FoldPredictions.Units units =
        new FoldPredictions.Units(design.cohort, Rows.concat(trainRows, heldRows), false, true);
    Source source =
        new Source() {
          @Override
          public ResultIndex index() {
            return design.cohort.index;
          }

          @Override
          public Assumptions assumptions() {
            return design.assumptions(true);
          }

          @Override
          public void batches(Question question, CallDiagnostics seen, Consumer<Batch> sink) {
            first.predictions().batches(units, question, seen, host, sink);
          }
        };
    IntervalCall call =
        new IntervalCall(source, Question.effect(query), new CallDiagnostics(), Storage.HEAP);
    call.unbounded.warn(
        diagnostics,
        design.cohort.places(units.rows()).length,
        "intervals of the nested first stage are unbounded");
    return call;
  }

  /** The model of one end; null if too many ends are infinite to learn from. */
  private Model endModel(String end, DoubleBuffer all, Query at, CallDiagnostics diagnostics) {
    boolean lower = end.equals("lower");
    double[] ends = Rows.map(trainRows, row -> all.get(design.cohort.place(row)));
    double[] finite = Arrays.stream(ends).filter(Double::isFinite).sorted().toArray();
    int infinite = ends.length - finite.length;
    if (finite.length == 0 || (!exact && infinite >= INEXACT_TAIL * ends.length)) {
      diagnostics.warn(
          "The nested intervals are unbounded, because too many of their first stage's are.");
      return null;
    }
    if (infinite > 0) {
      diagnostics.warn(
          "Infinite ends from the nested first stage were trained on as the most extreme finite"
              + " one. "
              + (exact
                  ? "Calibration counts them as infinite, so the guarantee holds."
                  : "They lie beyond the quantiles that are fitted."));
      double extreme = finite[lower ? 0 : finite.length - 1];
      Arrays.setAll(ends, i -> Double.isFinite(ends[i]) ? ends[i] : extreme);
    }
    double level =
        exact
            ? (design.usesQuantiles() ? 0.5 : Double.NaN)
            : lower ? INEXACT_TAIL : 1 - INEXACT_TAIL;
    String name = SavedNames.endModel(end, at);
    return design.models().endModel(name, trainRows, ends, level);
  }

  /** Predicted ends, group and shift, with one row for each result row. */
  private Map<String, Column> columns(
      PredictionRows cohort, int[] rows, Model low, Model high, ModelHost host) {
    int[] units = cohort.representatives(rows);
    Map<String, Column> columns = cohort.take(units, "group");
    for (Model model : Arrays.asList(low, high)) {
      if (model != null) {
        double[] byRow = new double[cohort.input.size()];
        Rows.put(model.predict(host, cohort, rows)[0], rows, byRow);
        columns.put(model.equals(low) ? "lo" : "hi", Column.of(Rows.take(byRow, units)));
      }
    }
    if (exact && design.isShifted()) {
      columns.put("shift", first.weights.shift(cohort, units, host));
    }
    return columns;
  }

  private Answer calibrate(
      IntervalCall second, Map<String, Column> held, Map<String, Column> ends, Query at) {
    int[] units = design.cohort.representatives(heldRows);
    int[] places = design.cohort.places(heldRows);
    held.put("lower", Column.of(second.lower).take(places));
    held.put("upper", Column.of(second.upper).take(places));
    held.putAll(design.cohort.take(units, "cluster"));
    return IntervalOutcomes.bound(
        Input.of(held, units.length, Input.CALIBRATION).withGroups(design.sample.group),
        Input.of(ends, ends.values().iterator().next().size(), Input.UNITS),
        at.withAlpha((1 - share()) * at.alphas().get(0)));
  }
}
