package org.causalband.internal.data;

import org.causalband.Query;

/** A query's settings: every correlation, alpha and gamma, with gamma changing fastest. */
public final class Grid {
  private Grid() {}

  /** The query, with this alpha if it names none. */
  public static Query orAlpha(Query query, double alpha) {
    return query.alphas().isEmpty() ? query.withAlpha(alpha) : query;
  }

  public static int settings(Query query) {
    return Math.multiplyExact(pairs(query), Math.max(1, query.correlations().size()));
  }

  private static int pairs(Query query) {
    return Math.multiplyExact(query.alphas().size(), query.gammas().size());
  }

  public static double alpha(Query query, int setting) {
    return query.alphas().get(setting % pairs(query) / query.gammas().size());
  }

  public static double correlation(Query query, int setting) {
    return query.correlations().get(setting / pairs(query));
  }

  public static double gamma(Query query, int setting) {
    return query.gammas().get(setting % query.gammas().size());
  }

  /** The query for one setting alone. */
  public static Query at(Query query, int setting) {
    return query.withAlpha(alpha(query, setting)).withGamma(gamma(query, setting));
  }
}
