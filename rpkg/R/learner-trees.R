#' @rdname learner
#' @export
learner_ranger <- function(...) {
  built_in_learner("ranger", list(...), missing_ok = TRUE)
}

fit_ranger <- function(x, y, goal, options) {
  filling <- learn_filling(x)
  x <- filled(x, filling)
  probability <- goal$target == "probability"
  arguments <- list(
    x = x, y = if (probability) factor(y, 0:1) else y,
    probability = probability, quantreg = goal$target == "quantiles"
  )
  tuning <- java_call(
    "forest_tuning", NULL, list(limit = "node", target = goal$target, rows = nrow(x))
  )
  defaults <- list(verbose = FALSE, mtry = ceiling(ncol(x) * tuning$tables$result$share[1]))
  defaults$num.threads <- goal$threads
  own_leaves <- isTRUE(goal$out_of_bag) && arguments$quantreg
  if (own_leaves) {
    arguments$quantreg <- FALSE
    options$keep.inbag <- TRUE
  }
  defaults$min.node.size <- options$min.node.size %||% node_size(x, y, tuning, options, defaults)
  model <- invoke(ranger::ranger, arguments, options, defaults)
  model$filling <- filling
  goal$threads <- options$num.threads %||% goal$threads
  if (own_leaves) with_leaves(model, x, y, goal, as.numeric(tuning$notes$kept)) else model
}

# The size with the least out-of-bag error, of those that the core offers.
node_size <- function(x, y, tuning, options, defaults) {
  sizes <- tuning$tables$result$size
  if (length(sizes) == 1) {
    return(sizes)
  }
  trees <- as.integer(tuning$notes$trial_trees)
  errors <- vapply(sizes, function(size) {
    trial <- list(x = x, y = y, min.node.size = size, num.trees = trees, write.forest = FALSE)
    shared <- options[intersect(names(options), c("mtry", "num.threads"))]
    invoke(ranger::ranger, trial, shared, defaults)$prediction.error
  }, numeric(1))
  sizes[order(errors)[1]]
}

predict_ranger <- function(model, x, goal, threads) {
  loadNamespace("ranger")
  goal$threads <- threads <- threads %||% goal$threads
  if (!is.null(model$leaves)) {
    return(predict_forest(model, x, goal))
  }
  x <- filled(x, model$filling)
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
  built_in_learner("grf", list(...), missing_ok = TRUE)
}

fit_grf <- function(x, y, goal, options) {
  forest <- if (goal$target == "quantiles") grf::quantile_forest else grf::regression_forest
  if (isTRUE(goal$out_of_bag)) options$clusters <- goal$groups
  invoke(forest, list(X = x, Y = y), options, without_nulls(goal[c("quantiles", "seed")]))
}

predict_grf <- function(model, x, goal, options) {
  invoke(predict, list(model, x), without_nulls(c(goal["quantiles"], options["num.threads"])))
}

#' @rdname learner
#' @export
learner_gbm <- function(...) {
  need_package("gbm", "learner_gbm()")
  built_in_learner("gbm", list(...), missing_ok = TRUE)
}

predict_gbm <- function(models, x, goal, options) {
  do.call(cbind, lapply(models, function(model) {
    gbm::predict.gbm(model, as.data.frame(x), n.trees = model$n.trees, type = "response")
  }))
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
