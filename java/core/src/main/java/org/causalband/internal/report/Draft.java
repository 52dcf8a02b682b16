package org.causalband.internal.report;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.causalband.Captions;
import org.causalband.InputException;
import org.causalband.Query;
import org.causalband.Side;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Grid;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.population.Headlines;

/** A report that is being written: what its sections share. */
final class Draft {
  final Subject subject;
  final Inference inference;
  final Assumptions assumptions;
  final Query query;
  final Captions captions;
  final Answer effects;
  final Findings findings;
  final Optional<Headlines> headlines;
  final Page page;
  final Set<String> warnings = new LinkedHashSet<>();

  Draft(Subject subject, Query given, Captions captions) {
    this.subject = subject;
    this.captions = captions;
    inference = subject.inference();
    assumptions = inference.source().assumptions();
    query = Grid.orAlpha(given, subject.alpha()).with(Side.BOTH);
    if (Grid.settings(query) != 1) {
      throw new InputException("A report is for one alpha and one gamma. Give one of each.");
    }
    effects = inference.predictEffect(query);
    findings = new Findings(subject, alpha());
    headlines = subject.population().map(population -> Headlines.of(population, gamma()));
    page = new Page("What " + captions.treatment() + " did to " + captions.outcome());
    warnings.addAll(captions.warnings());
    warnings.addAll(subject.warnings());
    headlines.ifPresent(found -> warnings.addAll(found.warnings()));
    warnings.addAll(effects.warnings());
  }

  double alpha() {
    return query.alphas().get(0);
  }

  double gamma() {
    return query.gammas().get(0);
  }

  String nouns() {
    return assumptions.noun() + "s";
  }

  boolean isRandomized() {
    return assumptions.propensity() == Assumptions.Propensity.CONSTANT;
  }

  void figure(String name, String description, String caption) {
    page.figure(captions.figures().get(name), description, caption);
  }

  static String percent(double share) {
    return Double.isNaN(share) ? "–" : Text.number(Math.round(1000 * share) / 10.0) + "%";
  }

  static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "–" : "unbounded";
    }
    return Text.number(value, Math.abs(value) < 1000 ? 3 : 6);
  }

  /** A table's rows, from the largest value of a column down. */
  static IntStream largestFirst(Answer table, String column) {
    return IntStream.range(0, table.size())
        .boxed()
        .sorted(Comparator.comparingDouble(row -> -Math.abs(table.number(column, row))))
        .mapToInt(row -> row);
  }
}
