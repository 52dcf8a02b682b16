package org.causalband.internal.report;

import static org.causalband.internal.report.Draft.percent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.causalband.Direction;
import org.causalband.Resampling;
import org.causalband.internal.Rows;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.Assumptions;
import org.causalband.internal.data.Answer;
import org.causalband.internal.data.Treatment;

/** The intervals for single units. Chance comes before the count, and nobody is named. */
final class FindingsSection {
  private final Draft draft;
  private final Findings.Shares shares;
  private final boolean beyondChance;

  FindingsSection(Draft draft) {
    this.draft = draft;
    shares = draft.findings.of(draft.effects);
    beyondChance = draft.findings.isBeyondChance(shares);
  }

  void write() {
    Page page = draft.page;
    page.heading("Findings, " + draft.assumptions.noun() + " by " + draft.assumptions.noun());
    page.paragraph(
        "Each of the "
            + Text.count(draft.effects.size())
            + " "
            + draft.nouns()
            + " has a "
            + Text.percent(1 - draft.alpha())
            + " interval for its own effect",
        draft.gamma() > 1
            ? ", allowing for hidden confounding of strength " + Text.number(draft.gamma())
            : "",
        Double.isFinite(shares.medianWidth())
            ? ". The median width is " + Draft.number(shares.medianWidth()) + "."
            : ". Most of them have no limit.");
    page.paragraph(
        "Even if treatment did nothing to anyone, about "
            + Text.percent(draft.alpha())
            + " of such intervals could leave out zero, and in a study of this size chance alone"
            + " could take that to "
            + percent(draft.findings.chance)
            + ". Here "
            + percent(shares.found())
            + " do. ",
        beyondChance
            ? "That is more than chance would give, so it is evidence that treatment changed "
                + draft.captions.outcome()
                + " for some "
                + draft.nouns()
                + ", if the assumptions below hold."
            : "That is within chance, so these intervals are no evidence of an effect on any one "
                + draft.assumptions.noun()
                + ", however far from zero some of them lie.",
        counting());
    List<String> items = new ArrayList<>();
    items.add(
        share(shares.above())
            + " lie wholly above zero, and "
            + share(shares.below())
            + " wholly below it."
            + (beyondChance
                ? " Some of these are misses, and the data do not say which."
                : " All of these may be misses."));
    items.add(
        share(1 - shares.found() - shares.empty())
            + " include zero. That leaves the sign unknown; it does not show that there is no"
            + " effect."
            + (shares.unbounded() > 0
                ? " For " + share(shares.unbounded()) + " the data set no limit at all."
                : ""));
    if (shares.empty() > 0) {
      items.add(
          share(shares.empty()) + " are empty. Those are certain to miss, and are no findings.");
    }
    page.list(items);
    selection();
    draft.figure(
        "intervals",
        "Effect intervals in order",
        "Each line is one "
            + draft.assumptions.noun()
            + "'s interval, and an arrow marks an end without a limit. The guarantee does not hold"
            + " for the most extreme ones, which chance puts at both ends of any study.");
  }

  private String share(double share) {
    return draft.findings.weighted
        ? percent(Math.max(0, share))
        : Text.count(Math.round(share * draft.effects.size()))
            + " ("
            + percent(Math.max(0, share))
            + ")";
  }

  private String counting() {
    if (!draft.findings.weighted) {
      return "";
    }
    return draft.assumptions.survey() == Assumptions.Survey.OWN
        ? " These shares use the survey weights, as the guarantee does."
        : " These shares count each cluster equally, whatever its size, as the guarantee does.";
  }

  /** A list is short and random in a study without an effect, so there it is not drawn up. */
  private void selection() {
    boolean observed =
        Rows.count(
                draft.subject.treatments(), Treatment.UNKNOWN, 0, draft.subject.treatments().length)
            == 0;
    if (!observed
        || draft.assumptions.clustered()
        || draft.assumptions.options().resampling() != Resampling.SPLIT) {
      return;
    }
    String caveat =
        "Such a list has little power, so a short or empty one does not show that few are affected,"
            + " and it can change or vanish with the seed.";
    if (!beyondChance) {
      draft.page.paragraph(
          "No list of affected "
              + draft.nouns()
              + " is drawn up here, though select_units can make one. ",
          caveat);
      return;
    }
    draft.page.paragraph(
        "A stricter list, in which at most "
            + Text.percent(draft.alpha())
            + " are expected to be wrong, holds "
            + Text.count(selected(Direction.POSITIVE), draft.assumptions.noun())
            + " with a positive effect; the same kind of list holds "
            + Text.count(selected(Direction.NEGATIVE))
            + " with a negative one. ",
        caveat);
  }

  private long selected(Direction direction) {
    Answer found =
        draft.inference.selectUnits(
            draft.query.with(direction).withFdr(draft.alpha()).withSeed(draft.subject.seed()));
    return Arrays.stream(found.column("selected").toArray()).filter(flag -> flag == 1).count();
  }
}
