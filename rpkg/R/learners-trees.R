#' @rdname learner
#' @export
learner_ranger <- function(...) {
  options <- list(...)
  new_learner(
    "ranger",
    fit = function(x, y, goal) fit_ranger(x, y, goal, options),
    predict = function(model, x, goal) predict_ranger(model, x, goal, options$num.threads)
  )
}

fit_ranger <- function(x, y, goal, options) {
  probability <- goal$target == "probability"
  arguments <- list(
    x = x, y = if (probability) factor(y, 0:1) else y,
    probability = probability, quantreg = goal$target == "quantiles"
  )
  # Large nodes, since intervals pay for every bit of noise that is fitted.
  defaults <- list(min.node.size = max(2, min(50, nrow(x) %/% 4)), verbose = FALSE)
  invoke(ranger::ranger, arguments, options, defaults)
}

predict_ranger <- function(model, x, goal, threads) {
  loadNamespace("ranger")
  if (goal$target == "quantiles") {
    levels <- goal$quantiles
    found <- predict(model, x, type = "quantiles", quantiles = levels, num.threads = threads)
    return(matrix(found$predictions, nrow(x)))
  }
  found <- predict(model, x, num.threads = threads, verbose = FALSE)$predictions
  if (goal$target == "probability") found[, "1"] else found
}

#' @rdname learner
#' @export
learner_grf <- function(...) {
  need_package("grf", "learner_grf()")
  options <- list(...)
  new_learner(
    "grf",
    fit = function(x, y, goal) {
      forest <- if (goal$target == "quantiles") grf::quantile_forest else grf::regression_forest
      invoke(forest, list(X = x, Y = y), options, without_nulls(goal[c("quantiles", "seed")]))
    },
    predict = function(model, x, goal) {
      loadNamespace("grf")
      invoke(predict, list(model, x), without_nulls(goal["quantiles"]))
    },
    missing_ok = TRUE
  )
}

#' @rdname learner
#' @export
learner_gbm <- function(...) {
  need_package("gbm", "learner_gbm()")
  options <- list(...)
  new_learner(
    "gbm",
    fit = function(x, y, goal) fit_gbm(x, y, goal, options),
    predict = function(models, x, goal) {
      do.call(cbind, lapply(models, function(model) {
        gbm::predict.gbm(model, as.data.frame(x), n.trees = model$n.trees, type = "response")
      }))
    },
    missing_ok = TRUE
  )
}

fit_gbm <- function(x, y, goal, options) {
  losses <- switch(goal$target,
    quantiles = lapply(goal$quantiles, function(level) list(name = "quantile", alpha = level)),
    probability = list("bernoulli"),
    list("gaussian")
  )
  defaults <- list(
    n.trees = 100, shrinkage = 0.05, interaction.depth = 2, verbose = FALSE, keep.data = FALSE,
    n.minobsinnode = max(1, min(10, nrow(x) %/% 8))
  )
  lapply(losses, function(loss) {
    arguments <- list(x = as.data.frame(x), y = y, distribution = loss)
    muffle("has no variation", invoke(gbm::gbm.fit, arguments, options, defaults))
  })
}

# For warnings that only say what is normal here, such as a rare level that a fold lacks.
muffle <- function(pattern, expression) {
  withCallingHandlers(expression, warning = function(w) {
    if (grepl(pattern, conditionMessage(w))) invokeRestart("muffleWarning")
  })
}
