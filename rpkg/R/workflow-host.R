# Does the tasks that the core's plan sets: fit this model if it is new, and predict these rows.

quiet_seconds <- 2

# `dropped` holds, for each benchmarked set, the columns that it leaves out.
new_host <- function(fit, units = NULL, dropped = list()) {
  started <- Sys.time()
  skip <- fit$design$skip_missing
  run <- function(task) {
    name <- task$notes$model
    learner <- fit$learners[[task$notes$learner]]
    kept <- if (is.null(task$notes$without)) TRUE else !dropped[[as.integer(task$notes$without)]]
    goal <- task_goal(task)
    goal$threads <- thread_count(fit[["threads"]])
    goal$alone <- identical(fit$settings$resampling, "out-of-bag")
    if (exists(name, fit$state$models, inherits = FALSE)) {
      require_fitted_for(fit, task)
      model <- fit$state$models[[name]]
    } else {
      clear <- show_progress(started, length(fit$state$models) + 1, name)
      on.exit(clear())
      x <- features(fit$x, task$tables$train, kept, skip)
      model <- with_seed(goal$seed, learner$fit(x, task$tables$goal$y, goal))
      if (task$notes$use != "trial") keep_model(fit, task, model)
    }
    if (goal$out_of_bag) {
      return(as_predictions(predict_out_of_bag(learner, model, goal)))
    }
    x <- if (task$notes$data == "units") units else fit$x
    x <- features(x, task$tables$predict, kept, skip)
    as_predictions(with_seed(goal$seed, learner$predict(model, x, goal)))
  }
  function(task) if (task$notes$use == "kept") run(task) else held_out(fit, task, run)
}

task_goal <- function(task) {
  list(
    target = task$notes$target,
    quantiles = if (task$notes$target == "quantiles") task$tables$goal$quantiles,
    seed = as.integer(task$notes$seed),
    groups = task$tables$goal$groups,
    out_of_bag = task$notes$use == "out-of-bag"
  )
}

keep_model <- function(fit, task, model) {
  name <- task$notes$model
  assign(name, model, fit$state$models)
  fit$state$fingerprints <- replace(c(fit$state$fingerprints), name, task$notes$fingerprint)
}

# Held-out predictions are kept, so that a loaded fit refits nothing.
held_out <- function(fit, task, run) {
  key <- paste(task$notes$model, task$notes$fingerprint)
  if (is.null(fit$state$held_out[[key]])) {
    fit$state$held_out <- c(fit$state$held_out, stats::setNames(list(run(task)), key))
  }
  fit$state$held_out[[key]]
}

# A model that 0.1.0 saved has no fingerprint; the fit's description then vouches for its levels.
require_fitted_for <- function(fit, task) {
  kept <- fit$state$fingerprints[names(fit$state$fingerprints) == task$notes$model]
  fresh <- if (length(kept) > 0) {
    kept == task$notes$fingerprint
  } else {
    alpha <- as.numeric(sub(".*alpha ([^,]+),.*", "\\1", fit$description))
    is.null(fit$settings$format) && signif(fit$settings$alpha, 6) == signif(alpha, 6)
  }
  if (!fresh) stop(errorCondition("Java words this refusal.", class = "causalband_stale_model"))
}

features <- function(x, wanted, kept, skip_missing) {
  x <- x[wanted$row, kept, drop = FALSE]
  if (is.null(wanted$cluster)) {
    return(x)
  }
  columns <- stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), seq_len(ncol(x)))
  tables <- list(covariates = new_source(columns), rows = new_source(wanted["cluster"]))
  reply <- java_call("cluster_summaries", NULL, list(skip_missing = skip_missing), tables)
  summaries <- do.call(cbind, reply$tables$result)
  colnames(summaries) <- make.unique(c(colnames(x), "cluster_size"))
  summaries
}

as_predictions <- function(predicted) {
  predicted <- unwrap(predicted)
  if (!is.numeric(predicted) && !is.logical(predicted)) {
    stop("it returned an object of class '", class(predicted)[1], "', not numbers.", call. = FALSE)
  }
  matrix(as.double(predicted), NROW(predicted), NCOL(predicted))
}

# Seeds a model without moving the user's own random numbers.
with_seed <- function(seed, expression) {
  global <- globalenv()
  saved <- global[[".Random.seed"]]
  on.exit({
    if (is.null(saved)) rm(".Random.seed", envir = global) else global[[".Random.seed"]] <- saved
  })
  set.seed(seed)
  expression
}

# Returns a function that clears the line again.
show_progress <- function(started, count, name) {
  waited <- difftime(Sys.time(), started, units = "secs") > quiet_seconds
  if (!waited || !getOption("causalband.progress", interactive())) {
    return(function() NULL)
  }
  line <- strtrim(paste0("Fitting model ", count, ": ", name), getOption("width") - 1)
  message("\r", line, appendLF = FALSE)
  function() message("\r", strrep(" ", nchar(line)), "\r", appendLF = FALSE)
}
