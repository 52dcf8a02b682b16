package org.causalband.bridge;

import java.util.Map;
import org.causalband.Column;
import org.causalband.Evaluation;
import org.causalband.Simulate;
import org.causalband.Table;
import org.causalband.internal.Draws;

/** The simulators, and the evaluation that goes with them. */
final class Simulations {
  private final Arguments given;

  Simulations(Arguments given) {
    this.given = given;
  }

  Table simulate() {
    long seed = given.whole("seed").orElseGet(Draws::freshSeed);
    return switch (given.required("design", given::text)) {
      case "lei_candes" ->
          Simulate.leiCandes(
              count("n"), count("covariates"), number("rho"), flag("heteroscedastic"), seed);
      case "jin_ren_candes" ->
          Simulate.jinRenCandes(
              count("n"),
              count("covariates"),
              number("gamma"),
              number("effect"),
              flag("random_effect"),
              flag("as_coded"),
              seed);
      case "yin_shi_wang_blei" ->
          Simulate.yinShiWangBlei(
              count("n"),
              count("covariates"),
              number("gamma"),
              flag("heteroscedastic"),
              flag("both_outcomes"),
              given.numbers("tilt").orElse(null),
              seed);
      default -> Simulate.wangLiYu(count("clusters"), seed);
    };
  }

  Table evaluate(Map<String, Column> columns) {
    return Evaluation.evaluate(
        columns.get("lower"),
        columns.get("upper"),
        columns.get("truth"),
        columns.get("by"),
        columns.get("cluster"),
        number("alpha"));
  }

  private int count(String name) {
    return given.required(name, given::count);
  }

  private double number(String name) {
    return given.required(name, given::number);
  }

  private boolean flag(String name) {
    return given.required(name, given::flag);
  }
}
