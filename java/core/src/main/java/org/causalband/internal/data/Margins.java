package org.causalband.internal.data;

import org.causalband.Direction;
import org.causalband.Query;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;

/** The effects that a test compares with: one value, or a range. */
public final class Margins {
  private Margins() {}

  public static boolean isRange(Query query) {
    return query.margin() < query.upperMargin();
  }

  /** Refuses a range with one direction, which would drop one of its ends without a word. */
  public static void requireBothDirections(Query query) {
    if (isRange(query) && query.direction() != Direction.EITHER) {
      throw Refusal.of(
          "margin is a range, " + range(query) + ", but direction is ",
          Text.quote(Text.name(query.direction())) + ". Set direction to 'either', or give one",
          " margin.");
    }
  }

  /** As in "from -2 to 2". */
  public static String range(Query query) {
    return "from " + Text.number(query.margin()) + " to " + Text.number(query.upperMargin());
  }
}
