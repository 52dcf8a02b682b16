# Quantiles from a ranger forest's leaves. ranger's own come from every row in a leaf, seen or not,
# and out of bag take a time that grows with the square of the rows.

rows_at_once <- 4096

# Adds to a regression forest a few evenly spread outcomes of the rows that grew each leaf, as their
# places among the sorted outcomes; and its out-of-bag quantiles, if those are wanted.
with_leaves <- function(model, x, y, goal, kept) {
  if (goal$target == "quantiles") {
    ranked <- order(y)
    leaves <- leaves_of(model, x, goal)
    model$outcomes <- y[ranked]
    model$leaves <- lapply(seq_len(model$num.trees), function(tree) {
      places <- rep.int(seq_along(y), model$inbag.counts[[tree]][ranked])
      own <- leaves[ranked[places], tree]
      counts <- tabulate(own)
      # Each tree takes other quantiles of its leaves, so that together they take all.
      shares <- (seq_len(kept) - 1 + ((tree - 0.5) * (sqrt(5) - 1) / 2) %% 1) / kept
      at <- cumsum(counts) - counts + floor(outer(counts, shares)) + 1
      matrix(places[order(own)][at], ncol = kept)
    })
    if (isTRUE(goal$out_of_bag)) {
      leaves[do.call(cbind, model$inbag.counts) > 0] <- NA
      model$left_out <- leaf_quantiles(model, leaves, goal$quantiles)
    }
  }
  model$inbag.counts <- NULL
  model
}

leaves_of <- function(model, x, goal) {
  found <- predict(model, x, type = "terminalNodes", num.threads = goal$threads, verbose = FALSE)
  matrix(as.integer(found$predictions) + 1L, nrow(x))
}

# `leaves` has a column for each tree, with NA where a tree is not to be used.
leaf_quantiles <- function(model, leaves, levels) {
  parts <- split(seq_len(nrow(leaves)), (seq_len(nrow(leaves)) - 1) %/% rows_at_once)
  do.call(rbind, lapply(parts, function(rows) {
    places <- do.call(cbind, lapply(seq_along(model$leaves), function(tree) {
      model$leaves[[tree]][leaves[rows, tree], , drop = FALSE]
    }))
    sorted <- places[order(row(places), places, method = "radix")]
    at <- (seq_along(rows) - 1) * ncol(places) + floor(outer(rowSums(!is.na(places)), levels)) + 1
    matrix(model$outcomes[sorted[at]], length(rows))
  }))
}
