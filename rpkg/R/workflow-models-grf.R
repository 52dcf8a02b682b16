# grf's forests, for from_models().

grf_covariates <- function(model, data) {
  training <- model$object$X.orig
  x <- as.matrix(covariates_of(model, data, colnames(training), ncol(training)))
  if (is.logical(x)) x + 0 else x
}

# Without data, the training rows out of bag.
grf_predictions <- function(model, data) {
  need_package("grf", "A forest from grf")
  object <- model$object
  x <- if (!is.null(data)) grf_covariates(model, data)
  if (inherits(object, "quantile_forest")) {
    return(predict(object, x, quantiles = model$levels %||% refuse_quantiles())$predictions)
  }
  found <- predict(object, x)$predictions
  if (inherits(object, "probability_forest")) as_classes(found, object$class.names) else found
}

refuse_quantiles <- function() {
  stop(
    "it gives quantiles, but a probability is needed. Use a regression or a probability forest.",
    call. = FALSE
  )
}

grf_keys <- function(model, data, predicted, y) {
  object <- model$object
  rows <- grf_covariates(model, data)
  new_keys(as.matrix(object$X.orig), rows, as_target(model, object$Y.orig), y)
}

grf_out_of_bag <- function(model, data, places, altered) {
  if (altered) {
    # grf sends the rows that it holds down the trees that left them out, whatever their values.
    x <- as.matrix(model$object$X.orig)
    x[places, ] <- grf_covariates(model, data)
    model$object$X.orig <- x
    model$object$predictions <- NULL
  }
  found <- grf_predictions(model, NULL)
  structure(take_rows(as.matrix(found), places), classes = attr(found, "classes"))
}

from_causal_forest <- function(forest, propensity_model, data, given, settings) {
  need_package("grf", "A causal forest")
  if (!all(forest$W.orig %in% 0:1)) {
    input_error("The causal forest's treatment must be 0 or 1, but it has other values.")
  }
  own_rows <- is.null(data)
  if (own_rows) {
    if (any(c("y", "treated") %in% names(given))) {
      input_error("y or treated was given without data. For the forest's own rows, give neither.")
    }
    data <- forest$X.orig
    given <- c(list(y = forest$Y.orig, treated = forest$W.orig), given)
    given$cluster <- given$cluster %||% treated_clusters(forest)
  }
  fit <- with_propensity_model(held_out_rows(data, given, settings), propensity_model)
  model <- new_model(forest, "causal forest", fit)
  model$places <- if (own_rows) {
    seq_len(nrow(data))
  } else {
    run_model(model, take_rows(data, 1), grf_covariates)
    find_keys(grf_keys(model, data, NULL, fit$study$columns$y), "find", model)
  }
  seen <- !is.na(model$places)
  require_whole_clusters(model, fit$study$columns$cluster[seen], model$places[seen])
  model$out_of_bag <- any(seen)
  model$known_propensity <- !is.null(given$propensity) || !is.null(propensity_model)
  model$estimates <- !model$known_propensity && length(unique(forest$W.hat)) > 1
  fit$forest <- model
  sites <- if (length(forest$clusters) > 0) forest$clusters[model$places[seen]]
  if (is.null(given$cluster) && anyDuplicated(sites) > 0) {
    fit$doubts <- paste(
      "The causal forest has clusters with both treatments in them. Rows are taken to be",
      "independent here, so coverage is less certain than stated if a cluster's rows are alike."
    )
  }
  if (all(seen)) fit else with_regrown_forests(fit)
}

# grf's clusters may be sites. They are causalband's only if they were treated as wholes.
treated_clusters <- function(forest) {
  clusters <- forest$clusters
  if (length(clusters) > 0 && anyDuplicated(unique(cbind(clusters, forest$W.orig))[, 1]) == 0) {
    clusters + 1
  }
}

# grf keeps only the out-of-bag predictions of its forests for E[Y | x] and the propensity.
with_regrown_forests <- function(fit) {
  forest <- fit$forest$object
  grow <- function(y) {
    options <- c(
      forest[c("clusters", "equalize.cluster.weights", "sample.weights", "seed", "num.threads")],
      forest$tunable.params[c("sample.fraction", "mtry", "honesty.prune.leaves", "alpha")],
      forest$tunable.params["imbalance.penalty"],
      list(num.trees = max(50, forest$`_num_trees` / 4), ci.group.size = 1)
    )
    invoke(grf::regression_forest, list(X = forest$X.orig, Y = y), Filter(length, options))
  }
  fit$forest$mean <- grow(forest$Y.orig)
  if (length(unique(forest$W.hat)) > 1) {
    chance <- grow(forest$W.orig)
    # Where W.hat is the user's own, it knows more than a forest of the treatment would.
    own <- !isTRUE(all.equal(c(chance$predictions), c(forest$W.hat)))
    fit$forest$chance <- if (own) grow(forest$W.hat) else chance
  }
  fit
}

# New units are calibrated by the forests that predict them, since Y.hat may have been the user's.
forest_for_units <- function(fit) {
  if (is.null(fit$forest$mean) && is.null(fit$state$for_units)) {
    regrown <- with_regrown_forests(unclass(fit))
    regrown$study$columns[c("mu0", "mu1")] <- NULL
    fit$state$for_units <- calibrate_models(regrown, quiet = TRUE)
  }
  fit$state$for_units %||% fit
}

# The propensity and both arms' means, for the held-out rows or for `units`.
effect_columns <- function(fit, units, propensity) {
  model <- fit$forest
  data <- units %||% fit$data
  places <- if (is.null(units)) model$places else rep(NA_integer_, nrow(units))
  unseen <- is.na(places)
  run <- function(forest, kept = predict(forest)$predictions) {
    values <- c(kept)[places]
    if (any(unseen)) {
      model$object <- forest
      values[unseen] <- run_model(model, take_rows(data, unseen), grf_predictions)
    }
    values
  }
  forest <- model$object
  effect <- run(forest)
  if (!is.null(units)) find_keys(grf_keys(model, units, NULL, NULL), "warn", model)
  mean <- if (is.null(model$mean)) c(forest$Y.hat)[places] else run(model$mean)
  own <- c(forest$W.hat)[replace(places, unseen, 1)]
  chance <- if (is.null(model$chance)) own else run(model$chance)
  # The arms' means use the forest's propensity, whichever one the weights use.
  means <- arm_means(list(propensity = chance, pred_mean = mean, pred_effect = effect))
  if (!model$known_propensity) propensity <- propensity %||% ifelse(unseen, chance, own)
  without_nulls(c(list(propensity = propensity), means))
}
