# A built-in learner is plain data: its kind and its options. A saved fit then holds none of this
# package's code, and `learner$fit` and `learner$predict` are looked up when they are used.
#
# Release 0.1.0 saved closures instead, which call private functions by name and position.
# tests/release/signatures.R lists those functions, and they keep their arguments for good.

built_in_learner <- function(kind, options, name = kind, ...) {
  learner <- unclass(new_learner(name, fit = NULL, predict = NULL, ...))
  structure(c(learner, list(kind = kind, options = options)), class = "causalband_learner")
}

# Kinds are saved, so none is ever renamed.
learner_code <- function(kind) {
  switch(kind,
    bartMachine = list(fit = fit_bartmachine, predict = predict_bartmachine),
    forest = list(fit = fit_forest, predict = predict_forest),
    gbm = list(fit = fit_gbm, predict = predict_gbm),
    grf = list(fit = fit_grf, predict = function(model, x, goal, options) {
      loadNamespace("grf")
      predict_grf(model, x, goal, options)
    }),
    linear = list(fit = fit_linear, predict = predict_linear),
    logistic = list(fit = fit_logistic, predict = predict_logistic),
    ranger = list(fit = fit_ranger, predict = function(model, x, goal, options) {
      predict_ranger(model, x, goal, options$num.threads)
    }),
    sklearn = list(
      fit = function(x, y, goal, options) {
        from_java(fit_sklearn(options$python, options$estimator, options$parameters, x, y, goal))
      },
      predict = function(model, x, goal, options) {
        from_java(predict_sklearn(options$python, model, x))
      }
    ),
    input_error("The learner '", kind, "' is from a newer causalband. Upgrade causalband.")
  )
}

#' @export
`$.causalband_learner` <- function(x, name) {
  if (name == "fit" && is_released_ranger(x)) {
    options <- environment(x[["fit"]])$options
    return(function(first, second, goal) fit_released_ranger(first, second, goal, options))
  }
  if (is.null(x[["kind"]]) || !name %in% c("fit", "predict") || is.function(x[[name]])) {
    return(x[[name]])
  }
  code <- learner_code(x[["kind"]])[[name]]
  function(first, second, goal) code(first, second, goal, x[["options"]])
}
