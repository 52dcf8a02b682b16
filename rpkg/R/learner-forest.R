#' @rdname learner
#' @export
learner_forest <- function() {
  built_in_learner("forest", list(), "a random forest", missing_ok = TRUE)
}

# ranger's trees, each on half of the rows or clusters. Python has the same forest, and the core has
# its settings.
fit_forest <- function(x, y, goal, options) {
  filling <- learn_filling(x)
  x <- filled(x, filling)
  asked <- list(
    limit = "half-node", target = goal$target, rows = nrow(x), out_of_bag = isTRUE(goal$alone)
  )
  tuning <- java_call("forest_tuning", NULL, asked)
  wanted <- c("trees", "trial_trees", "trial_rows", "drawn", "kept")
  notes <- lapply(tuning$notes[wanted], as.numeric)
  grow <- function(choice, rows, trees, ...) {
    groups <- goal$groups[rows] %||% rows
    arguments <- list(
      x = x[rows, , drop = FALSE], y = y[rows], num.trees = trees, verbose = FALSE,
      min.node.size = tuning$tables$result$size[choice], num.threads = goal$threads,
      mtry = ceiling(ncol(x) * tuning$tables$result$share[choice]),
      inbag = drawn_rows(groups, notes$drawn, trees), keep.inbag = TRUE, ...
    )
    invoke(ranger::ranger, without_nulls(arguments))
  }
  choices <- seq_along(tuning$tables$result$size)
  if (length(choices) > 1) {
    rows <- seq(1, nrow(x), by = nrow(x) %/% notes$trial_rows + 1)
    error <- function(choice) {
      grow(choice, rows, notes$trial_trees, write.forest = FALSE)$prediction.error
    }
    # Of two that tie, the more cautious.
    choices <- rev(choices)[order(vapply(rev(choices), error, numeric(1)))]
  }
  model <- grow(choices[1], seq_len(nrow(x)), notes$trees)
  model$filling <- filling
  with_leaves(model, x, y, goal, notes$kept)
}

# For each tree, whether it sees each row. Whole groups are seen or left out.
drawn_rows <- function(groups, share, trees) {
  draws <- match(groups, unique(groups))
  drawn <- max(1, round(share * max(draws)))
  lapply(seq_len(trees), function(tree) as.numeric(sample.int(max(draws)) <= drawn)[draws])
}

predict_forest <- function(model, x, goal, options) {
  loadNamespace("ranger")
  x <- filled(x, model$filling)
  if (is.null(model$leaves)) {
    return(predict(model, x, num.threads = goal$threads, verbose = FALSE)$predictions)
  }
  leaf_quantiles(model, leaves_of(model, x, goal), goal$quantiles)
}
