"""Java, R and Python give the same numbers, and other implementations' too."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression

import causalband as cb

JAVA_HELPERS = """
    import java.nio.*;
    import java.nio.file.*;
    import java.util.*;
    import java.util.stream.*;
    import org.causalband.*;
    import org.causalband.arrow.*;
    import org.causalband.jep.*;
    class Files2 {
      PredictionFrame frame(String table) throws Exception {
        var frame = PredictionFrame.builder();
        for (String name : "y treated propensity lo0 hi0 lo1 hi1".split(" ")) {
          var bytes = ByteBuffer.wrap(Files.readAllBytes(Path.of(table + "." + name)));
          frame.column(name, Column.of(bytes.order(ByteOrder.nativeOrder()).asDoubleBuffer()));
        }
        return frame.build();
      }
      void write(List<Column> columns) throws Exception {
        double[] all = columns.stream().flatMapToDouble(c -> Arrays.stream(c.toArray())).toArray();
        var bytes = ByteBuffer.allocate(8 * all.length).order(ByteOrder.nativeOrder());
        bytes.asDoubleBuffer().put(all);
        Files.write(Path.of("java.out"), bytes.array());
      }
    }
    var files = new Files2();
    List<Column> out = new ArrayList<>();
"""


def test_python_and_r_reproduce_the_reference(outside, hosts):
    folder = outside / "reference" / "nlsm-grf"
    expected = pd.read_csv(folder / "expected_outcomes.csv")
    gammas = pd.read_csv(folder / "expected_gamma_values.csv")
    cal = cb.conformalize(pd.read_csv(folder / "calibration.csv"))
    units = pd.read_csv(folder / "units.csv")
    settings = ["arm", "population", "side", "alpha", "gamma"]
    assert expected.groupby(settings).ngroups == 36
    for values, rows in expected.groupby(settings):
        found = cal.predict_outcome(units, **dict(zip(settings, values, strict=True))).iloc[
            rows.unit - 1
        ]
        np.testing.assert_allclose(
            found[["lower", "upper"]], rows[["lower", "upper"]], rtol=0, atol=1e-9
        )
    found = cal.gamma_values(units).gamma_value.iloc[gammas.unit - 1]
    np.testing.assert_allclose(found, gammas.gamma_value, rtol=0, atol=0.011)

    hosts.r(
        """
        library(causalband)
        read <- function(name) read.csv(file.path(Sys.getenv("FOLDER"), paste0(name, ".csv")))
        cal <- conformalize(read("calibration"))
        units <- read("units")
        expected <- read("expected_outcomes")
        for (rows in split(expected, expected[1:5], drop = TRUE)) {
          found <- do.call(predict_outcome, c(list(cal, units), rows[1, 1:5]))[rows$unit, 1:2]
          ends <- rows[c("lower", "upper")]
          stopifnot(found == ends | abs(found - ends) < 1e-9)
        }
        gammas <- read("expected_gamma_values")
        stopifnot(abs(gamma_values(cal, units)$gamma_value[gammas$unit] - gammas$gamma_value) <
        0.011)
        """,
        FOLDER=folder,
    )


@pytest.mark.filterwarnings("ignore::causalband.CausalBandWarning")
def test_the_same_predictions_give_the_same_bits_and_files(outside, hosts):
    tables = {
        name: pd.read_csv(outside / "reference" / "nlsm-grf" / f"{name}.csv")
        for name in ("calibration", "units")
    }
    tables["new"] = tables["units"].assign(y=np.nan, treated=np.nan)
    for name, table in tables.items():
        for column in table:
            table[column].to_numpy(float).tofile(hosts.folder / f"{name}.{column}")
    cal, units, new = cb.conformalize(tables["calibration"]), tables["units"], tables["new"]
    cal.save(hosts.folder / "python.arrow")
    columns = [cal.select_units(units, fdr=0.6, seed=1).selected]
    for method in ("marginal", "sharp", "pac"):
        for rows in (units, new):
            columns.append(cal.predict_effect(rows, gamma=[1, 2], method=method).lower)
            columns.append(cal.gamma_values(rows, alpha=0.4, method=method).gamma_value)
    columns.append(cal.p_values(units).p_value)

    hosts.r("""
        library(causalband)
        frame <- function(table) {
          names <- c("y", "treated", "propensity", "lo0", "hi0", "lo1", "hi1")
          data.frame(sapply(names, \\(name) readBin(paste0(table, ".", name), "double", 1e5)))
        }
        save_calibration(conformalize(frame("calibration")), "r.arrow")
        cal <- load_calibration("python.arrow")
        out <- select_units(cal, frame("units"), fdr = 0.6, seed = 1)$selected
        for (method in c("marginal", "sharp", "pac")) for (rows in list(frame("units"),
        frame("new"))) {
          out <- c(out, predict_effect(cal, rows, gamma = 1:2, method = method)$lower)
          out <- c(out, gamma_values(cal, rows, alpha = 0.4, method = method)$gamma_value)
        }
        writeBin(c(out, p_values(cal, frame("units"))$p_value), "r.out")
    """)
    hosts.java(
        JAVA_HELPERS
        + """
    CalibrationFile.save(Conformal.conformalize(files.frame("calibration")), Path.of("java.arrow"));
    var cal = CalibrationFile.load(Path.of("r.arrow"));
    var query = Query.withDefaults();
    out.add(cal.selectUnits(files.frame("units"),
    query.withFdr(0.6).withSeed(1)).column("selected"));
    for (Method method : Method.values()) for (String rows : List.of("units", "new")) {
      out.add(cal.predictEffect(files.frame(rows), query.with(method).withGamma(1,
      2)).column("lower"));
      out.add(cal.gammaValues(files.frame(rows),
      query.with(method).withAlpha(0.4)).column("gamma_value"));
    }
    out.add(cal.pValues(files.frame("units"), query).column("p_value"));
    files.write(out);
    """,
        JAVA_TOOL_OPTIONS="-Dcausalband.threads=1",
    )
    for host in ("r", "java"):
        assert (hosts.folder / f"{host}.out").read_bytes() == np.concatenate(columns).tobytes()
        assert (hosts.folder / f"{host}.arrow").read_bytes() == (
            hosts.folder / "python.arrow"
        ).read_bytes()


def test_one_seed_and_least_squares_give_the_same_intervals(hosts):
    study, trial = cb.simulate_lei_candes(1200, 2, seed=1), cb.simulate_wang_li_yu(90, seed=1)
    x = study[["x1", "x2"]]
    line = {
        "outcome_model": LinearRegression(),
        "propensity_model": LinearRegression(),
        "score": "mean",
        "random_state": 7,
        "alpha": 0.3,
    }
    columns = []
    for settings in ({}, {"resampling": "cv+", "folds": 3}, {"new_units": "nested"}):
        band = cb.CausalBand(**line, **settings).fit(x, study.y + study.x2**2, study.treated)
        columns += [band.predict_effect().lower, band.predict_effect(x[:9] / 2).upper]
    band = cb.CausalBand(**line, level="cluster").fit(
        trial[["x1", "x2"]], trial.y, trial.treated, 0.5, trial.cluster
    )
    columns.append(band.predict_effect().lower)

    hosts.r("""
        library(causalband)
        study <- simulate_lei_candes(1200, 2, seed = 1)
        line <- learner(\\(x, y) lm.fit(cbind(1, x), y)$coefficients, \\(model, x) cbind(1, x) %*%
        model)
        band <- function(...) {
          causal_band(..., treated = "treated", propensity_model = line, score = "mean", seed = 7,
          alpha = 0.3,
                      outcome_model = learner_linear())
        }
        out <- NULL
        for (settings in list(list(), list(resampling = "cv+", folds = 3), list(new_units =
        "nested"))) {
          fit <- do.call(band, c(list(I(y + x2^2) ~ x1 + x2, study), settings))
          out <- c(out, predict_effect(fit)$lower, predict_effect(fit, study[1:9, 1:2] / 2)$upper)
        }
        trial <- simulate_wang_li_yu(90, seed = 1)
        fit <- band(y ~ x1 + x2, trial, propensity = 0.5, cluster = "cluster", level = "cluster")
        writeBin(c(out, predict_effect(fit)$lower), "r.out")
    """)
    hosts.java(
        JAVA_HELPERS
        + """
    java.util.function.Function<Table, double[][]> covariates = table -> IntStream.range(0,
    table.size())
        .mapToObj(i -> new double[] {table.column("x1").number(i), table.column("x2").number(i)})
        .toArray(double[][]::new);
    try (Sklearn python = Sklearn.open(System.getenv("CAUSALBAND_PYTHON"))) {
      Learner line = python.learner("sklearn.linear_model.LinearRegression", Map.of());
      var band = CausalBand.withDefaults().withOutcomeModel(line).withPropensityModel(line)
          .with(Score.MEAN).withSeed(7).withAlpha(0.3);
      Table study = Simulate.leiCandes(1200, 2, 0, false, 1);
      double[][] x = covariates.apply(study);
      double[] y = IntStream.range(0, 1200)
          .mapToDouble(i -> study.column("y").number(i) + x[i][1] * x[i][1]).toArray();
      double[][] halves = Stream.of(x).limit(9)
          .map(row -> new double[] {row[0] / 2, row[1] / 2}).toArray(double[][]::new);
      for (var way : List.of(band, band.with(Resampling.CV_PLUS).withFolds(3),
      band.with(NewUnits.NESTED))) {
        Fit fit = way.fit(Study.of(x).withOutcome(y, study.column("treated").toArray()));
        out.add(fit.predictEffect().column("lower"));
        out.add(fit.predictEffect(Study.of(halves)).column("upper"));
      }
      Table trial = Simulate.wangLiYu(90, 1);
      Study clusters = Study.of(covariates.apply(trial)).withPropensity(0.5);
      for (String name : List.of("y", "treated", "cluster")) {
        clusters = clusters.with(name, trial.column(name));
      }
      out.add(band.with(Level.CLUSTER).fit(clusters).predictEffect().column("lower"));
    }
    files.write(out);
    """
    )
    expected = np.concatenate(columns)
    assert np.isfinite(expected).all()
    for host in ("r", "java"):
        np.testing.assert_allclose(
            np.fromfile(hosts.folder / f"{host}.out"), expected, rtol=0, atol=1e-8
        )
