unit_columns <- c("treated", "propensity", "cluster", "group", "id", "shift", "weights")

#' From raw data to calibrated models
#'
#' Fits models of the outcome and of the treatment, and calibrates them by measuring their errors on
#' rows that they were not fitted on. By default, three quarters of each arm are used to fit the
#' models and the remaining quarter to calibrate them. Pass the fit to [predict_effect()],
#' [gamma_values()], [average_effect()], [report()] and the like.
#'
#' Each of `treated`, `propensity`, `cluster`, `group`, `id`, `shift`, `weights` and `split` can be
#' the name of a column of `data`, written as `"quit"`, `~quit` or `quit`, or it can be a vector.
#' Columns that you name are looked up in new data too. A `.` in the formula leaves them out, except
#' for the `group` column.
#'
#' Covariates may have missing values. Factors and text are treated as categories. So is a column
#' from haven in which every value has a label of its own, and values that such a column declares
#' missing are treated as missing. If the outcome is a factor with two levels, the second level
#' counts as 1.
#'
#' @param formula A formula with the outcome on the left and the covariates on the right. The
#'   covariates must have been measured before the treatment.
#' @param data A data frame with one row for each person.
#' @param treated The treatment, as 0 and 1 or as logical values. For other codes, give
#'   `treated_level` too.
#' @param propensity The probability of being treated, given the covariates, if you know it. In a
#'   trial it can be a single number. If you leave it out, `propensity_model` estimates it.
#' @param outcome_model,propensity_model The [learner] that fits the model of the outcome, and the
#'   one that fits the model of the treatment. A list is an ensemble, whose members are weighted by
#'   how well they predict held-out parts of the training rows.
#' @param threads The number of threads that the default forests and ranger use. By default they use
#'   all cores. Results do not depend on it.
#' @param train_by_group Whether each `group` gets outcome models of its own, fitted on its rows
#'   alone. This helps when the groups are large and their outcomes follow different patterns.
#' @param score What the outcome model predicts. With `"quantile"` it predicts a low and a high
#'   quantile, so that intervals are wider for people whose outcomes vary more. With `"mean"` it
#'   predicts the mean. For a 0/1 outcome it always predicts the probability of 1.
#' @param alpha The default probability that an interval may miss, so that 0.1 gives 90% intervals.
#'   The quantile models are fitted to suit it, but later calls are valid at any other `alpha` too.
#' @param resampling How the rows are shared between fitting and calibrating. `"split"` has the
#'   exact guarantee, but by default calibrates on only a quarter of the rows. The others calibrate
#'   on every row, which helps in a small study. `"out-of-bag"` needs a forest, and predicts each
#'   row by the trees that left it out. `"cv+"` fits a model without each fold. Both cover about
#'   `1 - alpha` in simulations, but have no proof. `"jackknife+"` fits a model without each row or
#'   cluster, and is proven to cover at least `1 - 2 * alpha`.
#' @param new_units How an effect is bounded for a unit with neither outcome observed.
#'   `"bonferroni"` bounds each of the two outcomes at half of `alpha`. `"nested"` first finds
#'   effect intervals for half of the study, and then fits and calibrates models of their ends; it
#'   needs thousands of rows, or CV+. `"nested-inexact"` leaves out that last calibration, so its
#'   intervals are shorter but have no guarantee.
#' @param seed Fixes the split and seeds the models. The same seed gives the same split in Python
#'   and Java. By default it is drawn from R's generator, so `set.seed()` fixes it.
#' @param target A data frame with the covariates of a sample from another population. The guarantee
#'   for new units is then over that population. This is an alternative to `shift`, which is then
#'   estimated by the propensity learner.
#' @param split A split of your own. Give `"train"` or `"calibration"` for each row or, for CV+,
#'   each row's fold.
#' @param folds The number of folds for CV+.
#' @param train_share The share of each arm's rows that a split uses to fit the models.
#' @param calibration_size The number of each arm's rows that a split calibrates on, in place of
#'   `train_share`. If there are clusters, it is the number of clusters.
#' @param nested_share The share of `alpha` that `"nested"` spends on its first stage, the intervals
#'   for half of the study.
#' @param cluster_model How a whole cluster's outcome is predicted. `"summaries"` uses its size and
#'   the means of its members' covariates. `"members"` predicts each member's outcome and pools the
#'   predictions.
#' @param outcome_type Whether the outcome is `"continuous"` or `"binary"`. By default, an outcome
#'   with only the values 0 and 1 is binary, and its intervals are cut down to those values.
#' @param weights Survey weights, which say how many people of a population each row stands for. The
#'   guarantee is then an average over that population, for the study's own rows too. New units that
#'   are given no weights get the study's largest, which is cautious.
#' @inheritParams conformalize
#' @inheritParams prediction_frame
#' @return A fit, which can be saved with `saveRDS()`. `fit$split` has each row's part in the split,
#'   and `fit$seed` has the seed. `fit$covariates` says how each covariate was read: its `kind`, the
#'   number of its `levels` and of its `missing` values, and its first `labels`.
#'
#'   `fitted_models()` returns the models that have been fitted so far, named by their role and
#'   fold. `ensemble_weights()` returns the weight of each learner in each ensemble.
#' @references
#' Lei, L. and Candès, E. J. (2021). Conformal inference of counterfactuals and individual treatment
#' effects. *Journal of the Royal Statistical Society, Series B* 83(5), 911-938.
#' doi:10.1111/rssb.12445
#'
#' Barber, R. F., Candès, E. J., Ramdas, A. and Tibshirani, R. J. (2021). Predictive inference with
#' the jackknife+. *The Annals of Statistics* 49(1), 486-507. doi:10.1214/20-AOS1965
#'
#' Wang, B., Li, F. and Yu, M. (2024). Conformal causal inference for cluster randomized trials:
#' model-robust inference without asymptotic approximations. arXiv:2401.01977.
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
