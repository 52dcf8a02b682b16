package org.causalband;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each layer of the core uses only itself and the layers below it. */
class LayersTest {
  private static final String ROOT = "org.causalband";
  private static final List<String> LAYERS =
      List.of(
          "base",
          "values",
          "data",
          "kernel",
          "calibration",
          "bounds",
          "inference",
          "workflow",
          "population",
          "report",
          "entry points");

  /** The root package holds both ends, so each of its classes is placed by name. */
  private static final Map<String, String> ROOT_CLASSES =
      Map.of(
          "base", "InputException Limits package-info",
          "values",
              "Aggregate Arm Bound CalibrationOptions Captions ClusterModel Column Direction"
                  + " FittedModels Learner Level Method NewUnits OutcomeType Population"
                  + " PredictionFrame Pruning Query Resampling Score Side Status Study",
          "entry points",
              "Analysis AverageEffect Calibration CausalBand Conformal Evaluation Fit GammaValues"
                  + " Intervals ModelFit ModelPlan Plan Predictor PValues Selection"
                  + " ShareAffected Simulate Table");

  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  /** The class's place in {@link #LAYERS}; -1 if it has none. */
  private static int layer(JavaClass given) {
    JavaClass type = given.getBaseComponentType();
    String where = type.getPackageName();
    if (!where.equals(ROOT)) {
      return LAYERS.indexOf(
          where.equals(ROOT + ".internal") ? "base" : where.replace(ROOT + ".internal.", ""));
    }
    String name = type.getName().substring(ROOT.length() + 1).replaceAll("\\$.*", "");
    return ROOT_CLASSES.entrySet().stream()
        .filter(entry -> List.of(entry.getValue().split(" ")).contains(name))
        .mapToInt(entry -> LAYERS.indexOf(entry.getKey()))
        .findAny()
        .orElse(-1);
  }

  @Test
  void everyClassIsInALayer() {
    assertThat(CORE.stream().filter(type -> layer(type) < 0).map(JavaClass::getName)).isEmpty();
  }

  @Test
  void noClassUsesAHigherLayer() {
    for (String name : LAYERS) {
      int own = LAYERS.indexOf(name);
      noClasses()
          .that(describe("are in " + name, type -> layer(type) == own))
          .should()
          .dependOnClassesThat(describe("are above it", type -> layer(type) > own))
          .check(CORE);
    }
  }

  @Test
  void theRootHoldsThePublicInterfaceOnly() {
    classes()
        .that()
        .resideInAPackage(ROOT)
        .and()
        .areTopLevelClasses()
        .and()
        .doNotHaveSimpleName("package-info")
        .should()
        .bePublic()
        .check(CORE);
  }
}
