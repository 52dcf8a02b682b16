package org.causalband.bridge;

import java.util.List;
import org.causalband.Aggregate;
import org.causalband.Arm;
import org.causalband.Bound;
import org.causalband.CalibrationOptions;
import org.causalband.CausalBand;
import org.causalband.ClusterModel;
import org.causalband.Direction;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.Method;
import org.causalband.NewUnits;
import org.causalband.OutcomeType;
import org.causalband.Population;
import org.causalband.Pruning;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.Score;
import org.causalband.Side;
import org.causalband.bridge.Arguments.Chain;

/** Turns the hosts' named arguments into the core's typed settings. */
final class Settings {
  private Settings() {}

  /** The options that the arguments name. */
  static CalibrationOptions options(Arguments given) {
    return new Chain<>(CalibrationOptions.withDefaults())
        .set(given.choice("level", Level.class), CalibrationOptions::with)
        .set(given.choice("aggregate", Aggregate.class), CalibrationOptions::with)
        .set(given.choice("resampling", Resampling.class), CalibrationOptions::with)
        .set(given.choice("score", Score.class), CalibrationOptions::with)
        .set(given.choice("outcome_type", OutcomeType.class), CalibrationOptions::with)
        .set(given.text("treated_level"), CalibrationOptions::withTreatedLevel)
        .set(given.number("clip_propensity"), CalibrationOptions::withClipPropensity)
        .set(
            given.numbers("outcome_range"),
            (options, range) -> {
              if (range.length != 2) {
                throw given.wrong("outcome_range", "two numbers, the least and the most");
              }
              return options.withOutcomeRange(range[0], range[1]);
            })
        .get();
  }

  static CausalBand workflow(Arguments given) {
    return new Chain<>(CausalBand.withDefaults().with(options(given)))
        .set(given.number("alpha"), CausalBand::withAlpha)
        .set(given.choice("new_units", NewUnits.class), CausalBand::with)
        .set(given.choice("cluster_model", ClusterModel.class), CausalBand::with)
        .set(given.count("folds"), CausalBand::withFolds)
        .set(given.count("benchmark_learner"), CausalBand::withBenchmarkLearner)
        .set(given.flag("train_by_group"), CausalBand::withTrainByGroup)
        .set(given.number("train_share"), CausalBand::withTrainShare)
        .set(given.count("calibration_size"), CausalBand::withCalibrationSize)
        .set(given.number("nested_share"), CausalBand::withNestedShare)
        .set(given.whole("seed"), CausalBand::withSeed)
        .get();
  }

  /** A query from the named arguments, which are all that the call takes. */
  static Query query(Arguments given, String... names) {
    Chain<Query> query = new Chain<>(Query.withDefaults());
    for (String name : names) {
      switch (name) {
        case "alpha" -> query.set(given.numbers(name), Query::withAlpha);
        case "gamma" -> query.set(given.numbers(name), Query::withGamma);
        case "population" -> query.set(given.choice(name, Population.class), Query::with);
        case "side" -> query.set(given.choice(name, Side.class), Query::with);
        case "direction" -> query.set(given.choice(name, Direction.class), Query::with);
        case "pruning" -> query.set(given.choice(name, Pruning.class), Query::with);
        case "margin" -> query.set(given.numbers(name), (to, ends) -> margin(given, to, ends));
        case "correlation" -> query.set(given.numbers(name), Query::withCorrelation);
        case "alpha_share" -> query.set(given.number(name), Query::withAlphaShare);
        case "estimate" -> query.set(given.flag(name), Query::withEstimate);
        case "min_alpha" -> query.set(given.flag(name), Query::withMinAlpha);
        case "confidence" -> query.set(given.number(name), Query::withConfidence);
        case "fdr" -> query.set(given.number(name), Query::withFdr);
        case "seed" -> query.set(given.whole(name), Query::withSeed);
        case "method" -> method(given, query);
        default -> throw new IllegalStateException(name);
      }
    }
    given.requireAllTaken();
    return query.get();
  }

  private static Query margin(Arguments given, Query query, double[] ends) {
    if (ends.length != 1 && ends.length != 2) {
      throw given.wrong("margin", "one number, or the two ends of a range");
    }
    return query.withMargin(ends[0], ends[ends.length - 1]);
  }

  private static void method(Arguments given, Chain<Query> query) {
    Method method = given.choice("method", Method.class).orElse(Method.MARGINAL);
    for (String name :
        List.of("delta", "bound", "treated_share", "propensity_range", "max_shift", "seed")) {
      if (method != Method.PAC && given.has(name)) {
        throw new InputException(
            name + " applies to method 'pac' only. Set method to 'pac', or leave it out.");
      }
    }
    query
        .set(given.choice("method", Method.class), Query::with)
        .set(given.number("delta"), Query::withDelta)
        .set(given.choice("bound", Bound.class), Query::with)
        .set(given.number("treated_share"), Query::withTreatedShare)
        .set(given.number("max_shift"), Query::withMaxShift)
        .set(given.whole("seed"), Query::withSeed)
        .set(
            given.numbers("propensity_range"),
            (settings, range) -> {
              if (range.length != 2) {
                throw given.wrong("propensity_range", "two numbers, the least and the most");
              }
              return settings.withPropensityRange(range[0], range[1]);
            });
  }

  static Arm arm(Arguments given) {
    return switch (given.text("arm").orElse("")) {
      case "1", "treated" -> Arm.TREATED;
      case "0", "control" -> Arm.CONTROL;
      default -> throw given.wrong("arm", "1 (treated) or 0 (control)");
    };
  }
}
