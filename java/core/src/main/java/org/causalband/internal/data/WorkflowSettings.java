package org.causalband.internal.data;

import java.util.List;
import org.causalband.CalibrationOptions;
import org.causalband.ClusterModel;
import org.causalband.Learner;
import org.causalband.NewUnits;
import org.causalband.internal.Copyable;

/** What a {@code CausalBand} holds. Only {@link #with} may set a field, and only on its copy. */
public final class WorkflowSettings extends Copyable<WorkflowSettings> {
  public static final double DEFAULT_ALPHA = 0.1;

  public List<Learner> outcomeModels = List.of();
  public List<Learner> propensityModels = List.of();
  public boolean trainByGroup;
  // The one propensity learner, from 1, that benchmarks of gamma refit; 0 for all of them.
  public int benchmarkLearner;
  public CalibrationOptions options = CalibrationOptions.withDefaults();
  public double alpha = DEFAULT_ALPHA;
  public NewUnits newUnits = NewUnits.BONFERRONI;
  public ClusterModel clusterModel = ClusterModel.SUMMARIES;
  public int folds = 10;
  public double trainShare = 0.75;
  // 0 to go by trainShare.
  public int calibrationSize;
  public double nestedShare = 0.5;
  public Long seed;
  // Whether the user fitted the models, so that the core cannot vouch for their rows.
  public boolean modelsGiven;
}
