package org.causalband;

import java.util.Objects;
import java.util.function.Consumer;

/**
 * The settings of a call. Immutable: each {@code with} method returns a copy. A call reads only the
 * settings that its own documentation names.
 *
 * <pre>{@code
 * Query query = Query.withDefaults().withAlpha(0.05).withGamma(1, 2, 3).with(Method.SHARP);
 * }</pre>
 */
public final class Query {
  // Null until it is set, because a fit then answers at the alpha that it was fitted for.
  double[] alphas;
  double[] gammas = {1};
  Population population = Population.ALL;
  Side side = Side.BOTH;
  Method method = Method.MARGINAL;
  Direction direction = Direction.POSITIVE;
  double margin;
  boolean minAlpha;
  double delta = 0.05;
  Bound bound = Bound.BETTING;
  Double treatedShare;
  double[] propensityRange;
  double fdr = 0.1;
  Pruning pruning = Pruning.SHARED;
  Long seed;

  private Query() {}

  /** Two-sided marginal 90% intervals for everyone, without hidden confounding. */
  public static Query withDefaults() {
    return new Query();
  }

  private Query with(Consumer<Query> change) {
    Query copy = new Query();
    copy.alphas = alphas;
    copy.gammas = gammas;
    copy.population = population;
    copy.side = side;
    copy.method = method;
    copy.direction = direction;
    copy.margin = margin;
    copy.minAlpha = minAlpha;
    copy.delta = delta;
    copy.bound = bound;
    copy.treatedShare = treatedShare;
    copy.propensityRange = propensityRange;
    copy.fdr = fdr;
    copy.pruning = pruning;
    copy.seed = seed;
    change.accept(copy);
    return copy;
  }

  /** The miscoverage of the interval that is returned: 0.1, or a fit's own. Several stack. */
  public Query withAlpha(double... alpha) {
    return with(copy -> copy.alphas = Check.LEVEL.arguments("alpha", alpha));
  }

  /** The factor by which hidden confounding may change the odds of treatment. Several stack. */
  public Query withGamma(double... gamma) {
    return with(copy -> copy.gammas = Check.GAMMA.arguments("gamma", gamma));
  }

  /** Whom the guarantee averages over. A unit with an observed outcome stands for its own arm. */
  public Query with(Population population) {
    return with(copy -> copy.population = Objects.requireNonNull(population));
  }

  /** The ends that are wanted. */
  public Query with(Side side) {
    return with(copy -> copy.side = Objects.requireNonNull(side));
  }

  /** How the threshold is chosen. */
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

  /** How a selection is thinned. */
  public Query with(Pruning pruning) {
    return with(copy -> copy.pruning = Objects.requireNonNull(pruning));
  }

  /** The effect that a test compares with; 0 by default. */
  public Query withMargin(double margin) {
    return with(copy -> copy.margin = Check.FINITE.argument("margin", margin));
  }

  /** Whether intervals come with the smallest alpha at which they would be bounded. */
  public Query withMinAlpha(boolean wanted) {
    return with(copy -> copy.minAlpha = wanted);
  }

  /** For {@link Method#PAC}, the chance of a calibration sample that covers too little. */
  public Query withDelta(double delta) {
    return with(copy -> copy.delta = Check.LEVEL.argument("delta", delta));
  }

  /** The population's share of treated units, for {@link Bound#HOEFFDING}; bets need none. */
  public Query withTreatedShare(double share) {
    return with(copy -> copy.treatedShare = Check.LEVEL.argument("treated_share", share));
  }

  /** For {@link Method#PAC}, limits that hold every propensity in the population. */
  public Query withPropensityRange(double least, double most) {
    double[] range = Check.LEVEL.arguments("propensity_range", new double[] {least, most});
    if (least > most) {
      throw InputException.of(
          "propensity_range is ", least, " to ", most, ". Put the lower first.");
    }
    return with(copy -> copy.propensityRange = range);
  }

  /** The false discovery rate of a selection; 0.1 by default. */
  public Query withFdr(double fdr) {
    return with(copy -> copy.fdr = Check.LEVEL.argument("fdr", fdr));
  }

  /** The seed of a selection's pruning, or of the order in which {@link Method#PAC} bets. */
  public Query withSeed(long seed) {
    return with(copy -> copy.seed = seed);
  }

  Query orAlpha(double alpha) {
    return alphas == null ? withAlpha(alpha) : this;
  }

  /** The number of pairs of an alpha and a gamma; gamma changes fastest. */
  int settings() {
    return Math.multiplyExact(alphas.length, gammas.length);
  }

  double alpha(int setting) {
    return alphas[setting / gammas.length];
  }

  double gamma(int setting) {
    return gammas[setting % gammas.length];
  }

  Query at(int setting) {
    return withAlpha(alpha(setting)).withGamma(gamma(setting));
  }
}
