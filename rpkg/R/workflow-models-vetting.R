# Runs a user's fitted model, and shows the core what it needs to notice the model's training rows.

# `class` is the label whose probability is wanted, if the model's classes are not 0 and 1.
new_model <- function(object, name, fit, propensity = FALSE) {
  list(
    object = object, name = name,
    class = if (propensity) treated_label(fit) else fit$outcome_levels[2],
    levels = if (!propensity && is.null(fit$outcome_levels)) fit$levels,
    roles = c(unlist(fit$named[names(fit$named) != "group"]), fit$treatment),
    treatment = if (!propensity) fit$treatment
  )
}

treated_label <- function(fit) {
  as.character(fit$study$columns$treated[which(fit$is_treated)[1]])
}

take_rows <- function(data, rows) {
  data[rows, , drop = FALSE]
}

# Predictions as a matrix of one column, or of several quantiles.
run_model <- function(model, data, predict = kind_of(model$object)$predict, ...) {
  predicted <- tryCatch(
    as_predictions(of_class(model, unwrap(with_seed(1L, predict(model, data, ...))))),
    error = function(e) {
      input_error("The ", model$name, " failed: ", conditionMessage(e), code = "model-failed")
    }
  )
  if (nrow(predicted) != nrow(data) || ncol(predicted) == 0) {
    input_error(
      "The ", model$name, " returned ", nrow(predicted), " rows for ", nrow(data), ". It must ",
      "return one for each; some models leave out rows with missing covariates."
    )
  }
  predicted
}

# Keeps one class's probability, where the columns are named for classes.
of_class <- function(model, predicted) {
  classes <- colnames(predicted)
  if (!isTRUE(attr(predicted, "classes")) && !any(model$class %in% classes)) {
    return(meant_columns(predicted))
  }
  predicted[, wanted_class(model, classes), drop = FALSE]
}

wanted_class <- function(model, classes) {
  one <- if (any(c("0", "FALSE") %in% classes)) c("1", "TRUE")
  wanted <- intersect(c(model$class, one), classes)
  if (length(classes) != 2 || length(wanted) == 0) {
    stop(
      "its classes are ", quoted(classes), ", but there must be two, labelled as in the data or ",
      "as 0 and 1. Pass y and treated as the model saw them, with treated_level, or pass a ",
      "function that returns the probability.",
      call. = FALSE
    )
  }
  wanted[1]
}

vet_outcome_model <- function(fit, model, arm) {
  y <- as.double(fit$study$columns$y)
  if (all(y %in% 0:1)) model$levels <- NULL
  vet_model(fit, model, y, run_model(model, fit$data), arm)
}

vet_propensity_model <- function(fit, model) {
  model$own <- run_model(model, fit$data)
  if (ncol(model$own) != 1) {
    input_error(
      "The propensity model returned ", ncol(model$own), " columns, but it must return the ",
      "probability of treatment alone."
    )
  }
  # A regression on all the rows is the usual propensity, and hardly overfits.
  rigid <- isTRUE(kind_of(model$object)$rigid)
  if (rigid) model else vet_model(fit, model, as.double(fit$is_treated), model$own, NULL)
}

# Adds `own`, the held-out rows' predictions, which are out of bag for rows that a forest has seen.
# `factual` has its predictions for the rows as they are, and `arm` is NULL for a propensity model.
vet_model <- function(fit, model, target, factual, arm) {
  kind <- kind_of(model$object)
  subsets <- c(list(seq_along(target)), if (!is.null(arm)) list(which(fit$is_treated == arm)))
  places <- training_places(model, kind, fit$data, target, factual, subsets)
  sets_arm <- !is.null(arm) && !is.null(fit$treatment)
  data <- if (sets_arm) under_arm(fit, fit$data, arm) else fit$data
  if (any(!is.na(places))) {
    altered <- sets_arm && any(fit$is_treated[!is.na(places)] != arm)
    return(with_out_of_bag(fit, model, data, places, altered))
  }
  model$doubts <- check_recall(model, kind, fit$data, target, factual, subsets)
  model$own <- if (sets_arm) run_model(model, data) else factual
  model
}

# Each row's place among the model's training rows, or NA.
training_places <- function(model, kind, data, target, predicted, subsets) {
  places <- rep(NA, length(target))
  for (rows in subsets) {
    if (!is.null(kind$was_fitted_to) && kind$was_fitted_to(model, target[rows])) {
      places[rows] <- seq_along(rows)
    } else if (!is.null(kind$keys)) {
      keys <- kind$keys(model, take_rows(data, rows), take_rows(predicted, rows), target[rows])
      places[rows] <- find_keys(keys, if (is.null(kind$out_of_bag)) "refuse" else "find", model)
    }
    if (any(!is.na(places))) break
  }
  places
}

find_keys <- function(keys, seen, model) {
  tables <- lapply(keys, function(x) new_source(numbered_columns(x)))
  places <- java_call("training_rows", NULL, list(seen = seen, model = model$name), tables)
  match(places$tables$result$place, seq_len(NROW(keys$training)) - 1)
}

numbered_columns <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(j) as.double(x[, j]))
  stats::setNames(columns, seq_along(columns))
}

# `altered` says that some rows are to be predicted under the treatment that they did not have.
with_out_of_bag <- function(fit, model, data, places, altered) {
  kind <- kind_of(model$object)
  seen <- which(!is.na(places))
  require_whole_clusters(model, fit$study$columns$cluster[seen], places[seen])
  if (!is.null(kind$bags_quantiles) && !kind$bags_quantiles(model, altered)) model$levels <- NULL
  model$own <- if (is.null(kind$keys) || length(seen) < length(places)) run_model(model, data)
  # A model that keeps no rows is known to new units by its predictions for them.
  if (is.null(kind$keys)) model$trained <- take_rows(model$own, seen)
  left_out <- run_model(model, take_rows(data, seen), kind$out_of_bag, places[seen], altered)
  if (is.null(model$own)) model$own <- left_out else model$own[seen, ] <- left_out
  model$out_of_bag <- TRUE
  model
}

require_whole_clusters <- function(model, clusters, places) {
  drawn <- if (length(model$object[["clusters"]]) > 0) model$object$clusters[places] else places
  if (!is.null(clusters) && nrow(unique(data.frame(clusters, drawn))) > length(unique(clusters))) {
    input_error(
      "The ", model$name, " was fitted on these rows, and its trees did not leave out whole ",
      "clusters, so it has seen each row's cluster. Hold out some clusters, or give grf the ",
      "same clusters."
    )
  }
}

# Stops, or returns warnings.
check_recall <- function(model, kind, data, target, predicted, subsets) {
  centre <- function(values) (values[, 1] + values[, ncol(values)]) / 2
  arguments <- c(list(model = model$name), if (!is.null(kind$kept)) kind$kept(model))
  for (rows in subsets) {
    columns <- list(y = target[rows], predicted = centre(predicted)[rows])
    java_call("other_rows", NULL, arguments, list(rows = new_source(columns)))
  }
  data <- take_rows(data, rows)
  numeric <- if (is.matrix(data)) rep(is.numeric(data), ncol(data)) else vapply(data, is_number, NA)
  numeric <- which(numeric & !(colnames(data) %||% "") %in% model$roles)
  covariates <- function(x) new_source(numbered_columns(as.matrix(x[, numeric, drop = FALSE])))
  if (isTRUE(kind$rigid) || length(numeric) == 0) {
    return(NULL)
  }
  plan <- java_call("nudge", tables = list(covariates = covariates(data)))$tables
  chosen <- plan$result$row + 1
  nudged <- take_rows(data, chosen)
  for (j in seq_along(numeric)) nudged[, numeric[j]] <- data[plan$donors[[j]] + 1, numeric[j]]
  columns <- lapply(columns, `[`, chosen)
  # A model may refuse a mix of values that no real row has.
  columns$nudged <- tryCatch(
    centre(suppressWarnings(run_model(model, nudged))),
    causalband_input_error = function(e) rep(NA_real_, length(chosen))
  )
  tables <- list(covariates = covariates(take_rows(data, chosen)), rows = new_source(columns))
  java_call("recall", NULL, arguments["model"], tables, quiet = TRUE)$notes$warning
}

is_number <- function(values) {
  is.numeric(values) && !is.object(values) && is.null(dim(values))
}

warn_if_trained <- function(model, units, predicted) {
  keys <- kind_of(model$object)$keys
  if (!is.null(model$trained)) {
    find_keys(list(training = model$trained, rows = predicted), "warn", model)
  } else if (!is.null(keys)) {
    find_keys(keys(model, units, predicted, NULL), "warn", model)
  }
}
