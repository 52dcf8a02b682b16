package org.causalband.internal.population;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.causalband.Column;
import org.causalband.Direction;
import org.causalband.Query;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;

/**
 * The three figures that a report opens with. Together they claim an effect in about 5% of studies
 * that have none: unless the average effect is clear, a share must pass a stricter test to be
 * shown.
 *
 * @param higher the share whose outcome the treatment raised
 * @param lower the share whose outcome it lowered
 * @param guarantee the sentence of the average effect
 */
public record Headlines(
    double gamma,
    Figure average,
    Figure higher,
    Figure lower,
    Assumptions assumptions,
    String guarantee,
    List<String> warnings) {
  public static final double CONFIDENCE = 0.95;
  private static final double STRICTER = 0.995;

  /** Confidence limits at the report's gamma; a share has no estimate. */
  public record Figure(double estimate, double least, double most, double gammaValue) {
    /** Whether it is a finding when there is no hidden confounding. */
    public boolean isFound() {
      return gammaValue > 1;
    }
  }

  /** For a population without groups. */
  public static Headlines of(PopulationInference population, double gamma) {
    Query query = Query.withDefaults().withGamma(gamma).withConfidence(CONFIDENCE);
    Answer effect = population.averageEffect(query);
    Figure average =
        new Figure(
            effect.number("estimate", 0),
            effect.number("lower", 0),
            effect.number("upper", 0),
            effect.number("gamma_value", 0));
    Figure[] shares = new Figure[2];
    for (Direction direction : List.of(Direction.POSITIVE, Direction.NEGATIVE)) {
      Query own = query.with(direction);
      Answer share = population.shareAffected(own);
      boolean shown =
          share.number("gamma_value", 0) > 1
              && (average.isFound()
                  || population.shareAffected(own.withConfidence(STRICTER)).number("gamma_value", 0)
                      > 1);
      shares[direction.ordinal()] =
          new Figure(
              Double.NaN,
              shown ? share.number("at_least", 0) : 0,
              share.number("at_most", 0),
              shown ? share.number("gamma_value", 0) : 1);
    }
    return new Headlines(
        gamma,
        average,
        shares[Direction.POSITIVE.ordinal()],
        shares[Direction.NEGATIVE.ordinal()],
        population.assumptions(),
        effect.guarantee(),
        effect.warnings());
  }

  /** One row for each figure. */
  public Answer table() {
    Map<String, Column> columns = new LinkedHashMap<>();
    columns.put(
        "quantity", Column.of(new String[] {"average_effect", "share_positive", "share_negative"}));
    columns.put("gamma", column(figure -> gamma));
    columns.put("estimate", column(Figure::estimate));
    columns.put("lower", column(Figure::least));
    columns.put("upper", column(Figure::most));
    columns.put("gamma_value", column(Figure::gammaValue));
    return new Answer(columns, guarantee, warnings, null);
  }

  private Column column(ToDoubleFunction<Figure> value) {
    return Column.of(Stream.of(average, higher, lower).mapToDouble(value).toArray());
  }
}
