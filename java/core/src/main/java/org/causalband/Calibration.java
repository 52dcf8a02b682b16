package org.causalband;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.Text;
import org.causalband.internal.calibration.CalibrationSet;
import org.causalband.internal.calibration.FrameChecks;
import org.causalband.internal.calibration.RowWeights;
import org.causalband.internal.data.Input;
import org.causalband.internal.inference.CalibrationSource;
import org.causalband.internal.inference.Inference;
import org.causalband.internal.inference.Summaries;
import org.causalband.internal.report.CalibrationSubject;
import org.causalband.internal.report.Report;
import org.causalband.internal.report.Subject;

/**
 * The errors of fitted models on held-out rows, from which intervals for new units are made. Made
 * by {@link Conformal#conformalize}.
 *
 * <p>It owns a copy of what it needs and is safe to share between threads. Each arm and side is
 * sorted by the first call that needs it, and that sort serves every later alpha and gamma.
 */
public final class Calibration extends Predictor<PredictionFrame> {
  final CalibrationSet rows;

  Calibration(CalibrationSet rows) {
    this.rows = rows;
  }

  @Override
  public Analysis on(PredictionFrame units) {
    return new Analysis(new Inference(new CalibrationSource(rows, new Input(units, Input.UNITS))));
  }

  @Override
  public Table summary() {
    return new Table(Summaries.of(rows, rows.assumptions()));
  }

  @Override
  public Table overlap() {
    return new Table(Summaries.histogram(rows.sample));
  }

  /** What looked doubtful in the frame, such as a propensity that may be flipped. */
  public List<String> warnings() {
    return Stream.concat(rows.warnings().stream(), FrameChecks.warnings(rows.given).stream())
        .toList();
  }

  /** Each calibration row's weights, in the columns that {@link Fit#rowWeights} describes. */
  public Table rowWeights() {
    return new Table(new RowWeights(rows.given).table());
  }

  /** Writes the report of {@link Fit#report} about these units. */
  public void report(Path path, PredictionFrame units, Query query, Captions captions)
      throws IOException {
    Subject subject =
        new CalibrationSubject(rows, new Input(units, Input.UNITS), toString(), warnings());
    AtomicFile.writeText(path, new Report(subject, query, captions).html(null));
  }

  /** The options that the frame was read with. */
  public CalibrationOptions options() {
    return rows.options();
  }

  /**
   * A copy of the values that this calibration uses. Calibrating on it with {@link #options} gives
   * the same calibration again.
   */
  public PredictionFrame frame() {
    Map<String, Column> copy = new LinkedHashMap<>();
    rows.given.frame().columns().forEach((name, column) -> copy.put(name, column.copy()));
    return new PredictionFrame(copy, rows.given.size);
  }

  @Override
  public String toString() {
    return "Calibration on "
        + Text.count(rows.rows(Arm.CONTROL), "control row")
        + " and "
        + Text.count(rows.rows(Arm.TREATED), "treated row");
  }
}
