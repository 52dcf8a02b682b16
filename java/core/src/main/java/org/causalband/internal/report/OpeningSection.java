package org.causalband.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import org.causalband.Level;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Outcome;
import org.causalband.internal.population.Headlines;
import org.causalband.internal.population.Headlines.Figure;

/** What the study shows, in three sentences: on average, for how many, and how firmly. */
final class OpeningSection {
  private static final String CONFIDENCE = Text.percent(Headlines.CONFIDENCE) + " confidence";

  private final Draft draft;
  private final Headlines found;
  private final Assumptions assumptions;
  private final boolean binary;
  private final boolean whole;

  OpeningSection(Draft draft, Headlines found) {
    this.draft = draft;
    this.found = found;
    assumptions = found.assumptions();
    binary = Outcome.of(assumptions.options()) instanceof Outcome.Binary;
    whole = assumptions.options().level() == Level.CLUSTER;
  }

  /** {@code benchmarks} may be null. */
  void write(Answer benchmarks) {
    Page page = draft.page;
    page.heading("What the study shows");
    if (!Double.isFinite(found.average().most() - found.average().least())) {
      page.paragraph("The study is too small to bound the average effect, or the share affected.");
      return;
    }
    page.list(List.of(average(), shares(), firmness(benchmarks)));
    page.paragraph(
        "Nobody is seen both with and without treatment, so a share can only be bounded: the true"
            + " one may be far above its least value, and an effect of any size counts. ",
        "These limits are for large samples, and ",
        draft.isRandomized()
            ? "assume that treatment was randomized as stated."
            : "assume that the chance of treatment is modelled well.",
        assumptions.clustered() ? " Each cluster counts equally, whatever its size." : "",
        assumptions.shifted() ? " They are for the population that the weights stand for." : "",
        assumptions.grouped() ? " They are for all groups together." : "",
        assumptions.options().clipPropensity() > 0
            ? " Propensities were clipped, so the confidence is not guaranteed."
            : "");
    draft.figure(
        "average",
        "The average effect's confidence interval as gamma grows",
        "The estimate of the average effect, and its "
            + CONFIDENCE
            + " interval as more hidden confounding is allowed for. Γ (gamma) is the most that"
            + " something unmeasured multiplies or divides anyone's odds of treatment by.");
  }

  private String average() {
    Figure effect = found.average();
    String opening =
        found.gamma() > 1
            ? "Allowing for hidden confounding of strength Γ = " + Text.number(found.gamma()) + ", "
            : draft.isRandomized() ? "In this trial, " : "If there is no hidden confounding, ";
    String outcome =
        (binary ? "the chance of " : whole ? "a cluster's " + aggregate() + " " : "")
            + draft.captions.outcome();
    String unit = binary ? " percentage points" : "";
    if (effect.least() <= 0 && effect.most() >= 0) {
      return opening
          + "there is no clear average effect of "
          + (draft.captions.treatment() + " on " + outcome + ": ")
          + (found.gamma() > 1
              ? "it lies from " + limits(1) + unit + ", with " + CONFIDENCE + "."
              : "the estimate is " + estimate(1) + unit + " (" + interval(1) + ").");
    }
    int sign = effect.least() > 0 ? 1 : -1;
    return opening
        + draft.captions.treatment()
        + (sign > 0 ? " raised " : " lowered ")
        + (outcome + " by ")
        + (found.gamma() > 1
            ? limits(sign) + unit + " on average, with " + CONFIDENCE + "."
            : estimate(sign) + unit + " on average (" + interval(sign) + ").");
  }

  private String aggregate() {
    return Text.name(assumptions.options().aggregate());
  }

  private String estimate(int sign) {
    return amount(sign * found.average().estimate());
  }

  private String interval(int sign) {
    return CONFIDENCE + " interval " + limits(sign);
  }

  private String limits(int sign) {
    double one = sign * found.average().least();
    double other = sign * found.average().most();
    return amount(Math.min(one, other)) + " to " + amount(Math.max(one, other));
  }

  /** To the digits that the interval's width supports, but never so few that it reads as zero. */
  private String amount(double value) {
    double scale = binary ? 100 : 1;
    double width = scale * (found.average().most() - found.average().least());
    BigDecimal exact = new BigDecimal(scale * value);
    int decimals =
        1 - (int) Math.floor(Math.log10(Math.max(width, 1e-6 * Math.abs(scale * value))));
    BigDecimal rounded = value == 0 ? exact : exact.setScale(decimals, RoundingMode.HALF_EVEN);
    return (rounded.signum() == 0 ? exact.round(new MathContext(1)) : rounded).toPlainString();
  }

  private String shares() {
    String people = whole ? "clusters" : "people";
    Figure higher = found.higher();
    Figure lower = found.lower();
    String outcome = draft.captions.outcome();
    if (higher.least() == 0 && lower.least() == 0) {
      return found.average().least() > 0 || found.average().most() < 0
          ? "So it affected some " + people + ", but the study cannot say how large a share."
          : "The study does not show that it changed "
              + (outcome + " for any share of " + people)
              + ", which is not the same as showing that it changed nothing.";
    }
    boolean up = higher.least() >= lower.least();
    Figure other = up ? lower : higher;
    String opening =
        draft.isRandomized() && found.gamma() == 1 ? "With " : "On the same assumption and with ";
    return (opening + CONFIDENCE + ", it " + verb(up) + " " + outcome + " for at least ")
        + (percent((up ? higher : lower).least(), RoundingMode.FLOOR) + " of " + people)
        + (other.least() > 0
            ? ", and "
                + verb(!up)
                + " it for at least "
                + percent(other.least(), RoundingMode.FLOOR)
            : "; the share for whom it "
                + (verb(!up) + " it may be anything from none to ")
                + percent(other.most(), RoundingMode.CEILING))
        + ".";
  }

  private String verb(boolean up) {
    return binary ? (up ? "brought about" : "prevented") : up ? "raised" : "lowered";
  }

  /** Rounded away from the claim. */
  private static String percent(double share, RoundingMode mode) {
    return new BigDecimal(100 * share)
            .round(new MathContext(share < 0.1 ? 1 : 2, mode))
            .toPlainString()
        + "%";
  }

  private String firmness(Answer benchmarks) {
    List<String> ends = new ArrayList<>();
    addEnd(ends, found.average(), "the average effect");
    addEnd(ends, found.higher(), "the share for whom it " + verb(true) + " the outcome");
    addEnd(ends, found.lower(), "the share for whom it " + verb(false) + " the outcome");
    if (draft.isRandomized()) {
      return "Treatment was randomized, so hidden differences between the arms cannot "
          + (ends.isEmpty() ? "be masking an effect" : "explain this")
          + ", unless people were lost or left out for reasons that are tied to it.";
    }
    if (ends.isEmpty()) {
      return "Treatment was not simply randomized, so hidden confounding could also be masking an"
          + " effect in either direction.";
    }
    return "Something unmeasured could explain this away if it changed the odds of treatment by a"
        + " factor (Γ) of more than "
        + String.join(", or ", ends)
        + scale(benchmarks)
        + ".";
  }

  private static void addEnd(List<String> ends, Figure figure, String what) {
    if (figure.isFound()) {
      // Beyond this a gamma value rests on a handful of outcomes.
      ends.add(factor(Math.min(100, figure.gammaValue()), RoundingMode.FLOOR) + " for " + what);
    }
  }

  private static String factor(double gamma, RoundingMode mode) {
    return new BigDecimal(gamma).round(new MathContext(gamma < 1.2 ? 3 : 2, mode)).toPlainString();
  }

  private String scale(Answer benchmarks) {
    if (benchmarks == null) {
      return "";
    }
    int strongest = Draft.largestFirst(benchmarks, "q90").findFirst().orElseThrow();
    double gamma = benchmarks.number("q90", strongest);
    return Double.isFinite(gamma)
        ? "; for scale, the strongest measured covariate, "
            + benchmarks.column("covariate").label(strongest)
            + ", changes them by up to "
            + factor(gamma, RoundingMode.HALF_EVEN)
            + " for nine "
            + (assumptions.draw().equals("row") ? "people" : "clusters")
            + " in ten"
        : "";
  }
}
