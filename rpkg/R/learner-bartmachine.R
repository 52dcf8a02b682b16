#' @rdname learner
#' @export
learner_bartmachine <- function(...) {
  load_bartmachine()
  options <- list(...)
  built_in_learner("bartMachine", options, missing_ok = isTRUE(options$use_missing_data))
}

load_bartmachine <- function() {
  # Loading bartMachine first would start Java with a small heap.
  ensure_java()
  installed <- nzchar(system.file(package = "bartMachine"))
  java <- java_property("java.specification.version")
  if (installed && utils::packageVersion("bartMachine") >= "1.4" && as.numeric(java) < 21) {
    input_error(
      "bartMachine needs Java 21 or newer, but R is using Java ", java, ". Point JAVA_HOME at a ",
      "newer one and restart R, or use another learner."
    )
  }
  need_package("bartMachine", "learner_bartmachine()")
}

fit_bartmachine <- function(x, y, goal, options) {
  load_bartmachine()
  if (goal$target == "probability") {
    # Its probability is of the first level, unless the levels are 0 and 1.
    y <- factor(ifelse(y == 1, "yes", "no"), c("yes", "no"))
  }
  defaults <- list(verbose = FALSE, serialize = TRUE, run_in_sample = FALSE, seed = goal$seed)
  invoke(bartMachine::bartMachine, list(X = as.data.frame(x), y = y), options, defaults)
}

predict_bartmachine <- function(model, x, goal, options) {
  load_bartmachine()
  if (!is_live(model$java_bart_machine)) {
    stop(
      "this bartMachine model did not survive being saved. Fit again with ",
      "learner_bartmachine(serialize = TRUE).",
      call. = FALSE
    )
  }
  posterior <- bartMachine::bart_machine_get_posterior(model, as.data.frame(x))
  if (goal$target != "quantiles") {
    return(posterior$y_hat)
  }
  # calc_prediction_intervals() draws fresh noise, so a row's interval would depend on the other
  # rows. The same evenly spread noise for every row does not.
  sigma <- sqrt(bartMachine::get_sigsqs(model))
  noise <- sigma * stats::qnorm((seq_along(sigma) * (sqrt(5) - 1) / 2) %% 1)
  draws <- sweep(matrix(posterior$y_hat_posterior_samples, nrow(x)), 2, noise, `+`)
  matrix(apply(draws, 1, stats::quantile, goal$quantiles), nrow(x), byrow = TRUE)
}
