unit_columns <- c("treated", "propensity", "cluster", "group", "id", "shift", "weights")

#' From raw data to calibrated models
#'
#' Splits the study, fits the models and calibrates them, so that no row is judged by a model that
#' saw its outcome. The fit answers every call that a calibration does.
#'
#' Each of `treated`, `propensity`, `cluster`, `group`, `id`, `shift`, `weights` and `split` is the
#' name of a column of `data` (`"quit"`, `~quit` or `quit`), or a vector. Named columns are looked
#' up in new data too, and `.` in the formula leaves them out, except for `group`.
#'
#' Covariates may be missing. Factors and text are categories, and so is a column from haven whose
#' every value has a label of its own; values that it declares missing are missing. An outcome that
#' is a factor of two levels is 1 for the second.
#'
#' @param formula The outcome and the covariates, which must be from before the treatment.
#' @param data A data frame.
#' @param treated The treatment, as 0 and 1 or logical; or see `treated_level`.
#' @param propensity A known P(treated given x), such as a trial's constant. Without it one is
#'   fitted.
#' @param outcome_model,propensity_model A [learner], or a list of learners for an ensemble, which
#'   is weighted by held-out loss within the training rows.
#' @param threads The threads that the default forests and ranger use; all cores by default. Results
#'   do not depend on it.
#' @param train_by_group Whether each `group` gets outcome models of its own, trained on its rows
#'   alone.
#' @param score Whether the outcome model predicts a `"quantile"` or the `"mean"`. A 0/1 outcome
#'   always uses its probability.
#' @param alpha The default miscoverage, which the quantile levels follow. Calls may use any other.
#' @param resampling `"split"` has the exact guarantee, but calibrates on only a quarter of the
#'   rows. The others calibrate on every row: `"out-of-bag"` with one forest for each arm, and
#'   `"cv+"` and `"jackknife+"` with a model for each fold.
#' @param new_units How an effect is bounded when neither outcome is observed: `"bonferroni"`,
#'   `"nested"`, or `"nested-inexact"`, which is shorter and guarantees nothing.
#' @param seed Fixes the split, which is then the same in Python and Java, and seeds the models.
#'   Without it one is drawn from R's generator.
#' @param target A data frame of the covariates of a target population, to fit `shift` from.
#' @param split Your own split: `"train"` or `"calibration"` for each row, or fold labels for CV+.
#' @param folds The number of folds of CV+.
#' @param train_share The share of each arm that a split trains on.
#' @param calibration_size The number of each arm's clusters, or else rows, that a split calibrates
#'   on instead.
#' @param nested_share The share of alpha that `"nested"` spends on its first stage.
#' @param cluster_model Whether a whole cluster is predicted from the `"summaries"` of its
#'   covariates and its size, or by pooling predictions for its `"members"`.
#' @param outcome_type `"continuous"` or `"binary"`. By default an outcome of 0 and 1 is binary.
#' @param weights Survey weights. The guarantee is then over the population that they stand for, for
#'   the study's own rows too. New units that have none get the study's largest.
#' @inheritParams conformalize
#' @inheritParams prediction_frame
#' @return A fit, which survives `saveRDS()`. `fitted_models()` lists its models so far, by role and
#'   fold. `fit$split` has each row's part in the split, and `fit$seed` the seed.
#'   `ensemble_weights()` has the weight of each learner in each ensemble.
#'   `fit$covariates` says how each covariate was read: its `kind`, the number of its `levels` and
#'   of its `missing` values, and its first `labels`.
#' @examples
#' fit <- causal_band(
#'   weight_change ~ age + sex + weight + cigarettes, nhefs,
#'   treated = "quit", outcome_model = learner_linear(), propensity_model = learner_linear(),
#'   score = "mean", seed = 1
#' )
#' fit
#' head(predict_effect(fit))
#' predict_effect(fit, data.frame(age = 50, sex = "female", weight = 60, cigarettes = 20))
#' names(fitted_models(fit))
#' @export
causal_band <- function(formula, data, treated, propensity = NULL, cluster = NULL, group = NULL,
                        outcome_model = learner_forest(),
                        propensity_model = list(
                          learner_forest(), learner_logistic(), learner_logistic(squares = TRUE)
                        ),
                        score = "quantile", alpha = 0.1, resampling = "split",
                        new_units = "bonferroni", level = "unit", seed = NULL, ...,
                        id = NULL, shift = NULL, target = NULL, split = NULL,
                        treated_level = NULL, folds = 10, train_share = 0.75,
                        calibration_size = NULL, nested_share = 0.5, aggregate = "mean",
                        cluster_model = "summaries", outcome_type = NULL, clip_propensity = NULL,
                        outcome_range = NULL, weights = NULL, train_by_group = FALSE,
                        threads = NULL) {
  no_dots(...)
  require_data_frame(data, "data")
  if (missing(treated)) input_error("treated is missing. Name the column that has the treatment.")
  given <- column_arguments(c(unit_columns, "split"), data, environment(), parent.frame())
  treated_level <- treated_code(given$treated, data, treated_level)
  learners <- check_learners(list(
    outcome = outcome_model,
    propensity = if (is.null(given$propensity) || !is.null(target)) propensity_model
  ))
  fit <- new_fit(formula, data, given, learners, target)
  fit$settings <- list(
    score = score, alpha = alpha, resampling = resampling, new_units = new_units, level = level,
    seed = seed %||% draw_seed(), treated_level = treated_level, folds = folds,
    train_share = train_share, calibration_size = calibration_size, nested_share = nested_share,
    aggregate = aggregate, cluster_model = cluster_model, outcome_type = outcome_type,
    clip_propensity = clip_propensity, outcome_range = outcome_range,
    train_by_group = train_by_group, target_rows = nrow(fit$x) - nrow(data)
  )
  fit$settings <- c(fit$settings, learner_settings(learners, resampling))
  # Of the default ensemble, benchmarks refit the logistic model with squares.
  if (missing(propensity_model)) fit$settings$benchmark_learner <- 3
  fit$threads <- if (!is.null(threads)) thread_count(threads)
  notes <- make_plan(fit)$notes
  fit$settings$fingerprint <- notes$fingerprint
  fit$settings$format <- as.integer(notes$format)
  fit$description <- notes$description
  fit$reading <- c(notes$covariates, describe_outcome(fit$design))
  fit$seed <- fit$settings$seed
  fit$split <- java_call("split", fit$state$handle)$tables$result$split
  with_covariates(fit, "check_propensity")
  fit
}

new_fit <- function(formula, data, given, learners, target) {
  named <- Filter(is_column_name, given)
  missing_ok <- vapply(learners, `[[`, logical(1), "missing_ok")
  design <- new_design(formula, data, unlist(named[names(named) != "group"]), all(missing_ok))
  roles <- names(by_role(learners[!missing_ok]))
  design$needs_complete <- paste(sprintf("the %s_model", roles), collapse = " and ")
  # A change score may share its baseline with the covariates, but not all of its variables.
  outcome <- design$outcome_variables
  outcome <- if (all(outcome %in% design$variables)) outcome
  leaked <- intersect(c(named$treated, outcome), design$variables)
  if (length(leaked) > 0) {
    input_error(quoted(leaked), " is the treatment or the outcome. Remove it from the covariates.")
  }
  x <- design_matrix(design, data, "data")
  if (!is.null(target)) {
    if (NROW(target) == 0) input_error("target has no rows. Give a sample of that population.")
    x <- structure(rbind(x, design_matrix(design, target, "target")), assign = attr(x, "assign"))
  }
  # Copies, since data.table changes columns in place.
  columns <- lapply(known_columns(design, data, given), function(column) column[seq_along(column)])
  read <- read_design(design, data, columns)
  state <- new.env(parent = emptyenv())
  state$models <- new.env(parent = emptyenv())
  structure(
    list(
      design = design, x = x, named = named, study = new_source(columns, data),
      learners = learners, covariates = read$table, doubts = read$doubts, state = state
    ),
    class = "causalband_fit"
  )
}

is_column_name <- function(value) {
  is.character(value) && length(value) == 1
}

known_columns <- function(design, data, given) {
  columns <- Map(function(argument, value) {
    if (!is_column_name(value)) {
      return(value)
    }
    data[[value]] %||% input_error(argument, " is '", value, "', but there is no such column.")
  }, names(given), given)
  recycle(lapply(c(list(y = design_outcome(design, data)), columns), unlabelled), nrow(data))
}

# The plan follows from the study, the settings and the models, so a loaded fit refits nothing.
make_plan <- function(fit, quiet = FALSE) {
  tables <- list(study = fit$study)
  tables$covariates <- if (!is.null(fit[["covariates"]])) new_source(as.list(fit$covariates))
  reply <- java_call("fit", NULL, fit$settings, tables, new_host(fit), quiet)
  fit$state$handle <- reply$handle
  reply
}

plan_handle <- function(x) {
  if (!is_live(x$state$handle)) make_plan(x, quiet = TRUE)
  x$state$handle
}

ask_fit <- function(fit, operation, units, arguments) {
  units <- units %||% arguments[["newdata"]]
  given <- arguments[names(arguments) %in% unit_columns]
  arguments <- arguments[!names(arguments) %in% c(unit_columns, "newdata")]
  if (is.null(units)) {
    if (length(given) > 0) input_error(quoted(names(given)), " was given without units. Pass them.")
    reply <- java_call(operation, java_handle(fit), arguments, host = new_host(fit))
    return(new_result(reply, fit$study))
  }
  x <- design_matrix(fit$design, units, "newdata")
  warn_if_seen(fit, x)
  found <- Filter(function(name) name %in% names(units), fit$named)
  given <- c(given, found[setdiff(intersect(names(found), unit_columns), names(given))])
  source <- new_source(known_columns(fit$design, units, given), units)
  if (operation != "predict_outcome") require_both_or_neither(fit, source$columns)
  reply <- java_call(operation, java_handle(fit), arguments, list(units = source), new_host(fit, x))
  new_result(reply, source)
}

require_fit <- function(fit) {
  if (!inherits(fit, "causalband_fit")) input_error("fit must come from causal_band().")
}

#' @rdname causal_band
#' @param fit A fit.
#' @export
fitted_models <- function(fit) {
  require_fit(fit)
  as.list(fit$state$models, sorted = TRUE)
}

#' @export
summary.causalband_fit <- summary.causalband_calibration

#' @export
print.causalband_fit <- function(x, ...) {
  cat("<causalband fit>\n")
  writeLines(strwrap(c(x$description, x$reading)))
  print(as.data.frame(summary(x)), digits = 3, row.names = FALSE)
  cat("Next: predict_effect(fit), gamma_values(fit), report(fit, \"report.html\")\n")
  invisible(x)
}
