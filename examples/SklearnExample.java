import java.util.Map;
import java.util.stream.IntStream;
import org.causalband.CausalBand;
import org.causalband.Evaluation;
import org.causalband.Fit;
import org.causalband.Intervals;
import org.causalband.Simulate;
import org.causalband.Study;
import org.causalband.Table;
import org.causalband.jep.Sklearn;

/** Fits scikit-learn models inside Java. Its argument is a Python that has jep and scikit-learn. */
public final class SklearnExample {
  private SklearnExample() {}

  public static void main(String[] arguments) {
    Table data = Simulate.leiCandes(1000, 2, 0, true, 1);
    double[] x1 = data.column("x1").toArray();
    double[] x2 = data.column("x2").toArray();
    double[][] x =
        IntStream.range(0, 1000)
            .mapToObj(i -> new double[] {x1[i], x2[i]})
            .toArray(double[][]::new);
    Study study =
        Study.of(x).withOutcome(data.column("y").toArray(), data.column("treated").toArray());

    try (Sklearn python = Sklearn.open(arguments[0])) {
      Map<String, Object> small = Map.of("max_depth", 2, "n_estimators", 50);
      Fit fit =
          CausalBand.withDefaults()
              .withOutcomeModel(python.learner("sklearn.ensemble.GradientBoostingRegressor", small))
              .withPropensityModel(
                  python.learner("sklearn.linear_model.LogisticRegression", Map.of()))
              .withSeed(1)
              .fit(study);
      Intervals effects = fit.predictEffect();
      System.out.println(effects);
      // Y(0) is 0 in this simulation, so Y(1) is the effect.
      System.out.println(Evaluation.evaluate(effects, data.column("y1").toArray(), 0.1));
    }
  }
}
