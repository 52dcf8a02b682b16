package org.causalband;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.causalband.internal.Check;
import org.causalband.internal.Copyable;
import org.causalband.internal.Refusal;

/**
 * The settings of a call. Immutable: each {@code with} method returns a copy. A call reads only the
 * settings that its own documentation names.
 *
 * <pre>{@code
 * Query query = Query.withDefaults().withAlpha(0.05).withGamma(1, 2, 3).with(Method.SHARP);
 * }</pre>
 */
public final class Query {
  private static final class Fields extends Copyable<Fields> {
    // Empty until it is set, because a fit then answers at the alpha that it was fitted for.
    List<Double> alphas = List.of();
    List<Double> gammas = List.of(1.0);
    Population population = Population.ALL;
    Side side = Side.BOTH;
    Method method = Method.MARGINAL;
    Direction direction = Direction.POSITIVE;
    double margin;
    double upperMargin;
    List<Double> correlations = List.of();
    double alphaShare = 0.5;
    boolean estimate;
    boolean minAlpha;
    double delta = 0.05;
    Bound bound = Bound.BETTING;
    Double treatedShare;
    List<Double> propensityRange = List.of();
    Double maxShift;
    double fdr = 0.1;
    Pruning pruning = Pruning.SHARED;
    Long seed;
    double confidence = 0.95;
  }

  private final Fields fields;

  private Query(Fields fields) {
    this.fields = fields;
  }

  /** Two-sided marginal 90% intervals for everyone, without hidden confounding. */
  public static Query withDefaults() {
    return new Query(new Fields());
  }

  private Query with(Consumer<Fields> change) {
    return new Query(fields.with(change));
  }

  /**
   * The probability that an interval may miss, so that 0.1 gives 90% intervals. The default is 0.1,
   * or a fit's own alpha. Several values give a block of rows for each.
   */
  public Query withAlpha(double... alpha) {
    return with(copy -> copy.alphas = list(Check.LEVEL.arguments("alpha", alpha)));
  }

  /**
   * The largest factor by which hidden confounding may multiply or divide anyone's odds of
   * treatment. The default, 1, assumes that there is none. Several values give a block of rows for
   * each.
   */
  public Query withGamma(double... gamma) {
    return with(copy -> copy.gammas = list(Check.GAMMA.arguments("gamma", gamma)));
  }

  /**
   * The people over whom coverage is averaged. For the effect on a unit with an observed outcome,
   * the average is always over its own arm.
   */
  public Query with(Population population) {
    return with(copy -> copy.population = Objects.requireNonNull(population));
  }

  /** The ends that are wanted. */
  public Query with(Side side) {
    return with(copy -> copy.side = Objects.requireNonNull(side));
  }

  /** How intervals are calibrated. */
  public Query with(Method method) {
    return with(copy -> copy.method = Objects.requireNonNull(method));
  }

  /** What a test tries to show. */
  public Query with(Direction direction) {
    return with(copy -> copy.direction = Objects.requireNonNull(direction));
  }

  /** The confidence bound of {@link Method#PAC}. */
  public Query with(Bound bound) {
    return with(copy -> copy.bound = Objects.requireNonNull(bound));
  }

  /** How the last step of a selection drops candidates. */
  public Query with(Pruning pruning) {
    return with(copy -> copy.pruning = Objects.requireNonNull(pruning));
  }

  /**
   * The value that effects are compared with, in the units of the outcome. It is 0 by default. With
   * a margin of 2 and {@link Direction#POSITIVE}, only an effect above 2 counts. For a fall of more
   * than 2, use -2 with {@link Direction#NEGATIVE}.
   */
  public Query withMargin(double margin) {
    return withMargin(margin, margin);
  }

  /** A range of effects that are all too small to matter, for {@link Direction#EITHER}. */
  public Query withMargin(double lower, double upper) {
    if (Check.FINITE.argument("margin", lower) > Check.FINITE.argument("margin", upper)) {
      throw Refusal.of("margin is ", lower, " to ", upper, ". Put the lower first.");
    }
    return with(
        copy -> {
          copy.margin = lower;
          copy.upperMargin = upper;
        });
  }

  /**
   * For units with neither outcome, the correlation that you assume between a unit's prediction
   * errors under treatment and under control, in a normal copula. Assuming one makes the intervals
   * much shorter. No data can check it, and if it is too high the intervals cover too little.
   * Several values give a block of rows for each.
   */
  public Query withCorrelation(double... correlation) {
    return with(
        copy -> copy.correlations = list(Check.CORRELATION.arguments("correlation", correlation)));
  }

  /**
   * For units with neither outcome, the share of alpha that is spent on the outcome under
   * treatment. The rest is spent on the outcome under control. It is 0.5 by default.
   */
  public Query withAlphaShare(double share) {
    return with(copy -> copy.alphaShare = Check.LEVEL.argument("alpha_share", share));
  }

  /** Whether intervals come with a point prediction. */
  public Query withEstimate(boolean wanted) {
    return with(copy -> copy.estimate = wanted);
  }

  /** Whether intervals come with the smallest alpha at which they would be bounded. */
  public Query withMinAlpha(boolean wanted) {
    return with(copy -> copy.minAlpha = wanted);
  }

  /** For {@link Method#PAC}, the chance of a calibration sample that covers too little. */
  public Query withDelta(double delta) {
    return with(copy -> copy.delta = Check.LEVEL.argument("delta", delta));
  }

  /**
   * The population's share of treated units, for {@link Bound#HOEFFDING}. {@link Bound#BETTING}
   * does not need it.
   */
  public Query withTreatedShare(double share) {
    return with(copy -> copy.treatedShare = Check.LEVEL.argument("treated_share", share));
  }

  /** For {@link Method#PAC}, limits between which every propensity in the population lies. */
  public Query withPropensityRange(double least, double most) {
    double[] range = Check.LEVEL.arguments("propensity_range", new double[] {least, most});
    if (least > most) {
      throw Refusal.of("propensity_range is ", least, " to ", most, ". Put the lower first.");
    }
    return with(copy -> copy.propensityRange = list(range));
  }

  /** For {@link Method#PAC}, the largest density ratio, {@code shift}, in the population. */
  public Query withMaxShift(double most) {
    return with(copy -> copy.maxShift = Check.POSITIVE.argument("max_shift", most));
  }

  /**
   * The false discovery rate of a selection, which is 0.1 by default. On average, at most this
   * share of the selected units have an effect that is not beyond the margin.
   */
  public Query withFdr(double fdr) {
    return with(copy -> copy.fdr = Check.LEVEL.argument("fdr", fdr));
  }

  /** The seed of a selection's pruning, or of the order in which {@link Method#PAC} bets. */
  public Query withSeed(long seed) {
    return with(copy -> copy.seed = seed);
  }

  /**
   * The confidence level of an average effect's interval, or of each bound on a share affected. It
   * is 0.95 by default.
   */
  public Query withConfidence(double confidence) {
    if (!(confidence >= 0.5 && confidence < 1)) {
      throw Refusal.of(
          "confidence must be from 0.5 to below 1 (0.95 for 95%), but is ", confidence, ".");
    }
    return with(copy -> copy.confidence = confidence);
  }

  /** The miscoverages; empty for the default, which is 0.1 or a fit's own. */
  public List<Double> alphas() {
    return fields.alphas;
  }

  /** The strengths of hidden confounding that are allowed for. */
  public List<Double> gammas() {
    return fields.gammas;
  }

  /** Whom the guarantee averages over. */
  public Population population() {
    return fields.population;
  }

  /** The ends that are wanted. */
  public Side side() {
    return fields.side;
  }

  /** How intervals are calibrated. */
  public Method method() {
    return fields.method;
  }

  /** What a test tries to show. */
  public Direction direction() {
    return fields.direction;
  }

  /** The value that effects are compared with, or the lower end of a range of such values. */
  public double margin() {
    return fields.margin;
  }

  /** The upper end of the margin's range. If the margin is a single value, this is that value. */
  public double upperMargin() {
    return fields.upperMargin;
  }

  /** The assumed correlations of the two models' errors; empty if none is assumed. */
  public List<Double> correlations() {
    return fields.correlations;
  }

  /** The treated arm's share of alpha, for units with neither outcome. */
  public double alphaShare() {
    return fields.alphaShare;
  }

  /** Whether intervals come with a point prediction. */
  public boolean estimate() {
    return fields.estimate;
  }

  /** Whether intervals come with the smallest alpha at which they would be bounded. */
  public boolean minAlpha() {
    return fields.minAlpha;
  }

  /** For {@link Method#PAC}, the chance of a calibration sample that covers too little. */
  public double delta() {
    return fields.delta;
  }

  /** The confidence bound of {@link Method#PAC}. */
  public Bound bound() {
    return fields.bound;
  }

  /** The population's share of treated units, if it was given. */
  public Optional<Double> treatedShare() {
    return Optional.ofNullable(fields.treatedShare);
  }

  /** The least and the most that a propensity can be; empty if they were not given. */
  public List<Double> propensityRange() {
    return fields.propensityRange;
  }

  /** The largest that a shift can be, if that was given. */
  public Optional<Double> maxShift() {
    return Optional.ofNullable(fields.maxShift);
  }

  /** The false discovery rate of a selection. */
  public double fdr() {
    return fields.fdr;
  }

  /** How the last step of a selection drops candidates. */
  public Pruning pruning() {
    return fields.pruning;
  }

  /** The seed, if it was given. */
  public Optional<Long> seed() {
    return Optional.ofNullable(fields.seed);
  }

  /** The confidence of a statement about a population. */
  public double confidence() {
    return fields.confidence;
  }

  private static List<Double> list(double[] values) {
    return Arrays.stream(values).boxed().toList();
  }
}
