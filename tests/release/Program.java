import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.causalband.Arm;
import org.causalband.Calibration;
import org.causalband.CausalBand;
import org.causalband.Column;
import org.causalband.Conformal;
import org.causalband.Direction;
import org.causalband.Fit;
import org.causalband.Learner;
import org.causalband.Level;
import org.causalband.Method;
import org.causalband.NewUnits;
import org.causalband.Population;
import org.causalband.PredictionFrame;
import org.causalband.Query;
import org.causalband.Resampling;
import org.causalband.Score;
import org.causalband.Side;
import org.causalband.Simulate;
import org.causalband.Study;
import org.causalband.Table;
import org.causalband.arrow.CalibrationFile;

/**
 * A program written against release 0.1.0. It prints each answer as a name and its values. Its
 * argument is the folder of saved files.
 */
final class Program {
  private static final Table PEOPLE = Simulate.leiCandes(206, 5, 0, false, 1);

  private Program() {}

  public static void main(String[] arguments) throws Exception {
    ask("new calibration", Conformal.conformalize(frame(0, 200)));
    ask("calibration file", CalibrationFile.load(Path.of(arguments[0], "calibration.arrow")));

    CausalBand band =
        CausalBand.withDefaults()
            .withOutcomeModel(Program::fit)
            .withPropensityModel(Program::fit)
            .withAlpha(0.3)
            .withSeed(7);
    Study study =
        Study.of(covariates(PEOPLE, 0, 200))
            .withOutcome(values(0, 200, Program::y), values(0, 200, i -> at("treated", i)));
    ask("split", band.fit(study));
    ask("known propensity", band.with(Score.MEAN).fit(study.withPropensity(0.4)));
    ask("target", band.fit(study.withTarget(covariates(PEOPLE, 100, 190))));
    ask("cv+", band.with(Resampling.CV_PLUS).withFolds(3).fit(study));
    ask("nested", band.with(NewUnits.NESTED).withTrainShare(0.5).withAlpha(0.5).fit(study));
    say("benchmark", band.fit(study).benchmarkGamma(Map.of("x1", new int[] {0})));

    Table trial = Simulate.wangLiYu(44, 2);
    Study clinics = Study.of(covariates(trial, 0, trial.size())).withPropensity(0.5);
    for (String name : List.of("y", "treated", "cluster")) {
      clinics = clinics.with(name, trial.column(name));
    }
    say("clusters", band.withTrainShare(0.5).fit(clinics).predictEffect());
    say("whole clusters", band.with(Level.CLUSTER).fit(clinics).predictEffect());
  }

  private static void ask(String name, Calibration calibration) {
    PredictionFrame units = frame(200, 206);
    for (Method method : List.of(Method.MARGINAL, Method.SHARP)) {
      String at = name + ", " + method.name() + ", ";
      Query query = Query.withDefaults().with(method);
      Query grid = query.withAlpha(0.2, 0.4).withGamma(1, 1.5);
      Query upper = grid.with(Side.UPPER).with(Population.TREATED);
      say(at + "effect", calibration.predictEffect(units, grid.withMinAlpha(true)));
      say(at + "outcome", calibration.predictOutcome(units, Arm.CONTROL, upper));
      say(
          at + "gamma",
          calibration.gammaValues(units, query.with(Direction.EITHER).withAlpha(0.6)));
      say(at + "p", calibration.pValues(units, query.withMargin(1)));
      say(at + "curve", calibration.sensitivityCurve(units, grid));
    }
    Query seeded = Query.withDefaults().withFdr(0.5).withSeed(3);
    say(name + ", selection", calibration.selectUnits(frame(160, 206), seeded));
  }

  private static void ask(String name, Fit fit) {
    say(name + ", split", fit.split());
    say(name + ", new units", fit.predictEffect(Study.of(covariates(PEOPLE, 200, 206))));
    say(name + ", own rows", fit.predictEffect());
    say(name + ", own rows", fit.gammaValues());
  }

  /** The user's own model, which depends on the rows, the levels and the seed. */
  private static Learner.Model fit(double[][] x, double[] y, Learner.Goal goal) {
    if (goal.target() == Learner.Target.PROBABILITY) {
      double share = (Arrays.stream(y).sum() + 1) / (y.length + 2);
      return rows ->
          Arrays.stream(rows)
              .map(row -> new double[] {share + (row[0] / (1 + Math.abs(row[0])) - 0.3) / 5})
              .toArray(double[][]::new);
    }
    double[] left = values(0, y.length, i -> y[i] - x[i][0]);
    Arrays.sort(left);
    List<Double> levels = goal.target() == Learner.Target.MEAN ? List.of(0.5) : goal.quantiles();
    IntToDoubleFunction offset =
        k -> left[(int) (levels.get(k) * y.length)] + goal.seed() % 997 / 1e5;
    return rows ->
        Arrays.stream(rows)
            .map(row -> values(0, levels.size(), k -> row[0] + offset.applyAsDouble(k)))
            .toArray(double[][]::new);
  }

  private static PredictionFrame frame(int from, int to) {
    return PredictionFrame.builder()
        .y(values(from, to, Program::y))
        .treated(values(from, to, i -> at("treated", i)))
        .propensity(values(from, to, i -> at("propensity", i)))
        .quantiles(
            Arm.CONTROL,
            values(from, to, i -> at("x1", i) - 1),
            values(from, to, i -> at("x1", i) + 1))
        .quantiles(
            Arm.TREATED,
            values(from, to, i -> 2 * at("x2", i) - 1),
            values(from, to, i -> 2 * at("x2", i) + 1))
        .build();
  }

  private static double[][] covariates(Table table, int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(i -> new double[] {table.column("x1").number(i), table.column("x2").number(i)})
        .toArray(double[][]::new);
  }

  private static double y(int row) {
    return at("y", row) + 2 * at("x3", row);
  }

  private static double at(String column, int row) {
    return PEOPLE.column(column).number(row);
  }

  private static double[] values(int from, int to, IntToDoubleFunction value) {
    return IntStream.range(from, to).mapToDouble(value).toArray();
  }

  private static void say(String name, Table table) {
    for (Map.Entry<String, Column> entry : table.columns().entrySet()) {
      Column column = entry.getValue();
      StringBuilder line = new StringBuilder(name + ": " + entry.getKey());
      for (int row = 0; row < column.size(); row++) {
        line.append('\t');
        line.append(column.levels().isEmpty() ? column.number(row) : column.label(row));
      }
      System.out.println(line);
    }
  }
}
