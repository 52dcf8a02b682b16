package org.causalband.benchmarks;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.Conformal;
import org.causalband.Method;
import org.causalband.PredictionFrame;
import org.causalband.Query;
import org.causalband.Simulate;
import org.causalband.Table;
import org.causalband.internal.Sorted;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The core without any bridge, on {@code rows} calibration rows and half as many units. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 5, time = 1)
public class CoreBenchmark {
  private static final Query QUERY = Query.withDefaults().withGamma(2).withSeed(1);

  @Param({"4650", "2000000"})
  public int rows;

  private PredictionFrame study;
  private PredictionFrame units;
  private Calibration calibration;

  @Setup
  public void draw() {
    study = frame(rows, 1);
    units = frame(rows / 2, 2);
    calibration = Conformal.conformalize(study);
  }

  private static PredictionFrame frame(int size, long seed) {
    Table drawn = Simulate.jinRenCandes(size, 4, 1, 1, false, false, seed);
    PredictionFrame.Builder frame = PredictionFrame.builder();
    drawn.columns().forEach(frame::column);
    double[] lo = Arrays.stream(drawn.column("x1").toArray()).map(x -> -1 - x).toArray();
    double[] hi = Arrays.stream(lo).map(end -> -end).toArray();
    return frame.quantiles(Arm.CONTROL, lo, hi).quantiles(Arm.TREATED, lo, hi).build();
  }

  @Benchmark
  public Calibration conformalize() {
    return Conformal.conformalize(study);
  }

  @Benchmark
  public Table firstIntervals() {
    return conformalize().predictOutcome(units, Arm.TREATED, QUERY);
  }

  @Benchmark
  public Table furtherIntervals() {
    return calibration.predictOutcome(units, Arm.TREATED, QUERY);
  }

  @Benchmark
  public Table furtherGammaValues() {
    return calibration.gammaValues(units, QUERY);
  }

  @Benchmark
  public Table pacIntervals() {
    return calibration.predictOutcome(units, Arm.TREATED, QUERY.with(Method.PAC));
  }

  @Benchmark
  public Table selection() {
    return calibration.selectUnits(units, QUERY);
  }

  @Benchmark
  public Sorted sort() {
    return Sorted.withPositions(study.columns().get("y").toArray());
  }

  @Benchmark
  public double[] jdkSort() {
    double[] values = study.columns().get("y").toArray();
    Arrays.parallelSort(values);
    return values;
  }
}
