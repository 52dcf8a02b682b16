package org.causalband.internal.data;

import java.util.regex.Pattern;

/** The names of the columns that the core reads. Hosts are told them, and spell none themselves. */
public final class FrameColumns {
  private static final String PREDICTION = "(mu|lo|hi|scale)[01](_fold.+)?";

  /** The columns of a prediction frame. R and Python take these patterns as they are. */
  public static final Pattern FRAME =
      Pattern.compile("y|treated|propensity|shift|group|cluster|id|fold|" + PREDICTION);

  /** The columns of a frame whose outcome is an interval. */
  public static final Pattern INTERVALS =
      Pattern.compile("lower|upper|lo|hi|scale|shift|group|cluster|id");

  /** The columns that hold labels, whose every digit counts. */
  public static final Pattern LABELS = Pattern.compile("id|group|cluster|fold|split|by");

  /** The columns that are averaged or summed over a cluster's members. */
  static final Pattern POOLED = Pattern.compile("y|" + PREDICTION);

  private FrameColumns() {}
}
