#' Learners
#'
#' A learner tells [causal_band()] how to fit a model. Pass one as its `outcome_model` or its
#' `propensity_model`. The learner is then asked for a model of a mean, of quantiles at given
#' levels, or of a probability.
#'
#' * `learner_forest()`: the default, a forest whose trees each see half of the rows or clusters.
#' * `learner_ranger()`: a ranger forest, with any of ranger's options.
#' * `learner_grf()`: grf's quantile or regression forest.
#' * `learner_bartmachine()`: bartMachine, with quantiles of its posterior predictive distribution.
#' * `learner_gbm()`: boosted trees, with one model for each quantile level.
#' * `learner_linear()`: `lm()`, `glm()`, or `quantreg::rq()` for quantiles.
#' * `learner_logistic()`: a ridge logistic model, for probabilities. Two of them and a forest make
#'   the default propensity.
#' * `learner()`: any other model, through two functions of your own. See also [learner_sklearn()].
#'
#' Where a covariate is missing, `learner_forest()`, `learner_ranger()` and `learner_linear()` fill
#' in the median of the training rows, and add an indicator that the value was missing.
#' `learner_logistic()` does the same with the mean. The other learners are given `NA`, which
#' `learner_bartmachine()` accepts only with `use_missing_data = TRUE`.
#'
#' @param fit A function that fits a model and returns it. Its first argument, `x`, is a numeric
#'   matrix of covariates, with indicator columns for factors. Its second, `y`, is a numeric vector.
#'   It may also have arguments named `target`, which says whether a `"mean"`, `"quantiles"` or a
#'   `"probability"` is wanted; `quantiles`, which has the levels or is `NULL`; and `seed`.
#' @param predict A function of the model and of a matrix `x`, which may also have those three
#'   optional arguments. For quantiles it returns a matrix with a column for each level. Otherwise
#'   it returns a vector of means, or of the probabilities that `y` is 1.
#' @param ... Passed to the function that fits the model.
#' @return A learner.
#' @examples
#' arm_mean <- learner(
#'   fit = function(x, y) mean(y),
#'   predict = function(model, x) rep(model, nrow(x))
#' )
#' causal_band(
#'   weight_change ~ age + sex, nhefs,
#'   treated = "quit", outcome_model = arm_mean, score = "mean",
#'   propensity_model = learner_ranger(num.trees = 50, num.threads = 1), seed = 1
#' )
#' @export
learner <- function(fit, predict) {
  if (!is.function(fit) || !is.function(predict)) {
    input_error("fit and predict must both be functions. See ?learner.")
  }
  new_learner(
    "custom",
    fit = function(x, y, goal) fit_custom(fit, x, y, goal),
    predict = function(model, x, goal) call_with_goal(predict, model, x, goal),
    missing_ok = TRUE
  )
}

# An argument is evaluated when it is first used, which shows whether `fit` looked at the rows.
fit_custom <- function(fit, x, y, goal) {
  looked <- FALSE
  watched <- function(value) {
    looked <<- TRUE
    value
  }
  scope <- new.env(parent = asNamespace("stats"))
  scope$.fit <- fit
  delayedAssign(".x", watched(x), assign.env = scope)
  delayedAssign(".y", watched(y), assign.env = scope)
  model <- eval(as.call(c(quote(.fit), quote(.x), quote(.y), wanted_goal(fit, goal))), scope)
  if (!looked && is_fitted_model(model)) {
    stop(
      "it ignores the rows that it is given, and returns a model (", class(model)[1], ") that may ",
      "have seen those that are held out. Fit the model in the learner, or give fitted models to ",
      "from_models(), with rows that they have not seen.",
      call. = FALSE
    )
  }
  # A model may keep the scope, which should then hold the rows and not this call's frame.
  list2env(list(.x = x, .y = y), scope)
  model
}

wanted_goal <- function(f, goal) {
  goal[intersect(names(goal), names(formals(args(f)))[-(1:2)])]
}

call_with_goal <- function(f, first, second, goal) {
  invoke(f, list(first, second), wanted_goal(f, goal))
}

# Like do.call(), but the call names its arguments' values: models keep their call, and would
# otherwise hold and print a copy of the data. `options` replace `defaults` of the same name.
invoke <- function(f, arguments, options = list(), defaults = list()) {
  values <- c(arguments, options, defaults[setdiff(names(defaults), names(options))])
  symbols <- paste0(".", fill_names(values, seq_along(values)))
  # rq() looks for model.frame() where it was called from.
  scope <- list2env(c(.fit = f, stats::setNames(values, symbols)), parent = asNamespace("stats"))
  eval(as.call(c(quote(.fit), stats::setNames(lapply(symbols, as.name), names(values)))), scope)
}

new_learner <- function(name, fit, predict, missing_ok = FALSE) {
  structure(
    list(name = name, fit = fit, predict = predict, missing_ok = missing_ok),
    class = "causalband_learner"
  )
}

#' @export
print.causalband_learner <- function(x, ...) {
  cat("<causalband learner: ", x$name, ">\n", sep = "")
  invisible(x)
}
