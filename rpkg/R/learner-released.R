# The forest of release 0.1.0, which never changes. A fit that it saved may still have models to
# fit, as for cross-fitting, and must give the answers that it would have given then.

is_released_ranger <- function(learner) {
  fit <- learner[["fit"]]
  is.function(fit) && identical(body(fit), quote(fit_ranger(x, y, goal, options)))
}

fit_released_ranger <- function(x, y, goal, options) {
  probability <- goal$target == "probability"
  arguments <- list(
    x = x, y = if (probability) factor(y, 0:1) else y,
    probability = probability, quantreg = goal$target == "quantiles"
  )
  defaults <- list(verbose = FALSE, mtry = ceiling(ncol(x) / 2))
  defaults$min.node.size <- options$min.node.size %||%
    released_node_size(x, y, goal, options, defaults)
  invoke(ranger::ranger, arguments, options, defaults)
}

released_node_size <- function(x, y, goal, options, defaults) {
  sizes <- unique(pmin(c(15, 70), max(2, nrow(x) %/% 4)))
  if (goal$target == "probability" || length(sizes) == 1) {
    return(max(sizes))
  }
  errors <- vapply(sizes, function(size) {
    trial <- list(x = x, y = y, min.node.size = size, num.trees = 50, write.forest = FALSE)
    shared <- options[intersect(names(options), c("mtry", "num.threads"))]
    invoke(ranger::ranger, trial, shared, defaults)$prediction.error
  }, numeric(1))
  sizes[order(errors)[1]]
}
