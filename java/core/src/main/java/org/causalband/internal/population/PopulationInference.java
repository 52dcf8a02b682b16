package org.causalband.internal.population;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import org.causalband.Arm;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.PredictionFrame;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.internal.Rows;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Input;
import org.causalband.internal.data.Margins;
import org.causalband.internal.population.ShareTerms.Event;
import org.causalband.internal.workflow.FittedWorkflow;
import org.causalband.internal.workflow.HeldOutStudy;
import org.causalband.internal.workflow.ModelHost;

/** Answers questions about the population that a study's rows stand for. */
public final class PopulationInference {
  private final StudyPredictions study;
  // By group, fold and arm; null for a group that is too small.
  private final WorkingModel[][][] models;

  private PopulationInference(StudyPredictions study) {
    this.study = study;
    models =
        study.cohorts.stream()
            .map(cohort -> cohort.isLargeEnough() ? WorkingModel.fit(cohort) : null)
            .toArray(WorkingModel[][][]::new);
  }

  /** Rows with an outcome, and predictions for both arms by models that did not see them. */
  public static PopulationInference of(PredictionFrame frame, CalibrationOptions options) {
    return new PopulationInference(
        new StudyPredictions(new Input(frame, "the frame"), options, null));
  }

  /**
   * A fit's own rows, cross-fitted.
   *
   * @param byGroup whether the fit's groups, if it has any, are answered apart
   */
  public static PopulationInference of(FittedWorkflow fit, ModelHost host, boolean byGroup) {
    Input rows = fit.crossFitted(host);
    return new PopulationInference(
        new StudyPredictions(
            byGroup ? rows : StudyPredictions.without(rows, "group"::equals),
            fit.design.options.with(Resampling.SPLIT),
            fit.design.assumptions(true)));
  }

  /** The same for the held-out rows of models that were already fitted. */
  public static PopulationInference of(HeldOutStudy study, boolean byGroup) {
    Input rows = study.frame();
    return new PopulationInference(
        new StudyPredictions(
            byGroup ? rows : StudyPredictions.without(rows, "group"::equals),
            study.options,
            study.assumptions(true)));
  }

  Assumptions assumptions() {
    return study.assumptions;
  }

  /** See {@code Conformal.averageEffect}. */
  public Answer averageEffect(Query query) {
    double chance = (1 - query.confidence()) / 2;
    return table(
        query,
        List.of("estimate", "lower", "upper", "gamma_value"),
        Statements.average(study.assumptions, query),
        bounds -> {
          double estimate = bounds.average();
          GammaCurve gain = bounds.difference(Arm.TREATED, chance);
          GammaCurve loss = bounds.difference(Arm.CONTROL, chance);
          double gammaValue = Math.max(gain.gammaValue(), loss.gammaValue());
          return gamma -> new double[] {estimate, gain.at(gamma), 0 - loss.at(gamma), gammaValue};
        });
  }

  /** See {@code Conformal.shareAffected}. */
  public Answer shareAffected(Query query) {
    double chance = 1 - query.confidence();
    Margins.requireBothDirections(query);
    Event above = new Event(Arm.TREATED, query.upperMargin(), false);
    Event below = new Event(Arm.CONTROL, -query.margin(), false);
    List<Event> events =
        switch (query.direction()) {
          case POSITIVE -> List.of(above);
          case NEGATIVE -> List.of(below);
          case EITHER -> List.of(above, below);
        };
    return table(
        query,
        List.of("at_least", "at_most", "gamma_value"),
        Statements.share(study.assumptions, query),
        bounds -> {
          GammaCurve affected = bounds.share(events, 0, chance);
          // Those who are in both complements number at least the sum of the two, less everyone.
          GammaCurve others =
              bounds.share(
                  events.stream().map(Event::complement).toList(), events.size() - 1, chance);
          double gammaValue = affected.gammaValue();
          return gamma -> {
            double least = affected.at(gamma);
            // The two ends are estimated apart, so by chance they could cross.
            double most = Math.max(affected.at(1), 1 - others.at(gamma));
            return new double[] {least, most, gammaValue};
          };
        });
  }

  /** A row for each gamma and group, with the groups changing fastest. */
  private Answer table(
      Query query,
      List<String> names,
      String guarantee,
      Function<GroupBounds, DoubleFunction<double[]>> answer) {
    int groups = models.length;
    int[] places = Rows.all(query.gammas().size() * groups);
    double[][] rows = new double[places.length][];
    Doubts doubts = new Doubts(study, query);
    for (int group = 0; group < groups; group++) {
      DoubleFunction<double[]> at =
          answer.apply(
              new GroupBounds(study.cohorts.get(group), models[group], query.population()));
      for (int k = 0; k < query.gammas().size(); k++) {
        rows[k * groups + group] = at.apply(query.gammas().get(k));
      }
      doubts.check(group);
    }
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put("gamma", Column.of(Rows.map(places, place -> query.gammas().get(place / groups))));
    if (study.groups != null) {
      columns.put(
          "group", Column.of(Arrays.stream(places).map(p -> p % groups).toArray(), study.groups));
    }
    for (String name : names) {
      columns.put(name, Column.of(Rows.map(places, place -> rows[place][names.indexOf(name)])));
    }
    List<String> warnings = new ArrayList<>(study.warnings);
    warnings.addAll(doubts.warnings());
    return new Answer(columns, guarantee, warnings, null);
  }
}
