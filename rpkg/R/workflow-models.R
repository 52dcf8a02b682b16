#' From fitted models to calibrated ones
#'
#' Calibrates models that you have already fitted, on rows that they have not seen. A forest may be
#' given its own training rows, which it then predicts out of bag. The result answers the calls that
#' a fit from [causal_band()] does, for those rows and for new units.
#'
#' A model is one of grf's `regression_forest()`, `quantile_forest()` and `probability_forest()`;
#' a model from ranger, bartMachine, `lm()`, `glm()`, `quantreg::rq()` or gbm; or a function of the
#' data that returns a mean, a probability or two columns of quantiles. A list of two models stands
#' for one arm's low and high quantile.
#'
#' A `causal_forest()` of grf needs no other argument. grf discards its forests of the outcome and
#' of the treatment, so the first call on new units grows those two again. Nothing else is refitted.
#'
#' Each of `y`, `treated`, `propensity`, `cluster`, `group`, `id`, `shift` and `weights` is the name
#' of a column of `data`, or a vector. Named columns are looked up in new data too.
#'
#' @param outcome_model The fitted model of the outcome. Give a list of the control arm's model and
#'   the treated arm's, or one model that has the treatment among its covariates, or a causal
#'   forest.
#' @param propensity_model A fitted model of the probability of treatment.
#' @param data A data frame or a matrix of rows that the models were not fitted on, with the
#'   covariates that the models use.
#' @param y The observed outcome of those rows.
#' @param propensity The probability of being treated, given the covariates, if you know it. In a
#'   trial it can be a single number. Give it in place of `propensity_model`.
#' @param treatment The column of `data` through which a model sees the treatment. For one model, it
#'   is by default the column that `treated` names.
#' @param alpha The default probability that an interval may miss, so that 0.1 gives 90% intervals.
#'   Quantile forests are asked for the levels that suit it.
#' @inheritParams causal_band
#' @inheritParams conformalize
#' @inheritParams prediction_frame
#' @return A fit, which you pass to [predict_effect()], [gamma_values()], [average_effect()],
#'   [report()] and the like. It can be saved with `saveRDS()` if the models can.
#' @examples
#' train <- nhefs[nhefs$id %% 2 == 0, ]
#' held_out <- nhefs[nhefs$id %% 2 == 1, ]
#' outcome <- lm(weight_change ~ quit + age + weight, train)
#' quitting <- glm(quit ~ age + sex + cigarettes, binomial, train)
#' fit <- from_models(outcome, quitting, held_out, y = "weight_change", treated = "quit")
#' fit
#' head(predict_effect(fit))
#' predict_effect(fit, data.frame(age = 50, sex = "female", weight = 60, cigarettes = 20))
#' @export
from_models <- function(outcome_model, propensity_model = NULL, data = NULL, y = NULL,
                        treated = NULL, propensity = NULL, ..., treatment = NULL, cluster = NULL,
                        group = NULL, id = NULL, shift = NULL, weights = NULL, alpha = 0.1,
                        level = "unit", aggregate = "mean", treated_level = NULL,
                        outcome_type = NULL, outcome_range = NULL, clip_propensity = NULL) {
  no_dots(...)
  given <- column_arguments(c("y", unit_columns), data, environment(), parent.frame())
  if (is.data.frame(data)) treated_level <- treated_code(given$treated, data, treated_level)
  settings <- list(
    alpha = alpha, level = level, aggregate = aggregate, treated_level = treated_level,
    outcome_type = outcome_type, outcome_range = outcome_range, clip_propensity = clip_propensity
  )
  if (!is.null(propensity_model) && !is.null(given$propensity)) {
    input_error("There is both a propensity_model and a known propensity. Leave one out.")
  }
  calibrate_models(if (inherits(outcome_model, "causal_forest")) {
    from_causal_forest(outcome_model, propensity_model, data, given, settings)
  } else {
    from_arm_models(outcome_model, propensity_model, data, given, settings, treatment)
  })
}

from_arm_models <- function(outcome_model, propensity_model, data, given, settings, treatment) {
  by_arm <- is_model_list(outcome_model)
  models <- if (by_arm) in_arm_order(outcome_model) else list(outcome_model, outcome_model)
  lapply(c(unlist(lapply(models, parts_of), FALSE), list(propensity_model %||% identity)), kind_of)
  if (is.null(propensity_model) && is.null(given$propensity)) {
    input_error("Give a propensity_model, or a known propensity such as a trial's constant.")
  }
  fit <- held_out_rows(data, given, settings)
  if (!by_arm) treatment <- treatment %||% fit$named$treated %||% lacking_treatment()
  fit <- with_treatment(fit, treatment)
  names <- paste("model for the", c("control arm (arm 0)", "treated arm (arm 1)"))
  for (arm in 1:2) {
    fit$arms[[arm]] <- lapply(parts_of(models[[arm]]), function(model) {
      vet_outcome_model(fit, new_model(model, names[arm], fit), arm - 1)
    })
  }
  with_propensity_model(fit, propensity_model)
}

is_model_list <- function(x) {
  is.list(x) && !is.object(x)
}

parts_of <- function(model) {
  if (is_model_list(model) && length(model) == 2) model else list(model)
}

in_arm_order <- function(models) {
  if (length(models) != 2) {
    input_error(
      "outcome_model is a list of ", length(models), ", but it must have the control arm's model ",
      "and then the treated arm's."
    )
  }
  for (order in list(c("control", "treated"), c("0", "1"), c("FALSE", "TRUE"))) {
    if (setequal(names(models), order)) models <- models[order]
  }
  unname(models)
}

lacking_treatment <- function() {
  input_error(
    "One outcome model must have the treatment among its covariates. Name that column of data in ",
    "treatment, or give list(control_model, treated_model)."
  )
}

# What is known of the rows before any model has run.
held_out_rows <- function(data, given, settings) {
  absent <- c(if (is.null(data)) "data", setdiff(c("y", "treated"), names(given)))
  if (length(absent) > 0) {
    input_error(
      absent[1], " is missing. Give data, with rows that the models have not seen or with a ",
      "forest's own, and name the outcome in y and the treatment in treated."
    )
  }
  require_rows(data, "data")
  if (nrow(data) == 0) input_error("data has no rows. Give rows that the models have not seen.")
  # A copy, since data.table changes columns in place.
  if (inherits(data, "data.table")) data <- as.data.frame(data)
  fit <- list(data = data, named = Filter(is_column_name, given), settings = settings)
  columns <- given_columns(data, given)
  fit$outcome_levels <- two_levels(columns$y)
  columns$y <- coded_outcome(fit, columns$y)
  fit$study <- new_source(lapply(columns, function(x) unlabelled(x)[seq_along(x)]), as_table(data))
  # Checks the outcome and the treatment, and says who is treated.
  reply <- java_call("held_out_arms", NULL, settings, list(study = fit$study))
  fit$is_treated <- reply$tables$result$treated == 1
  fit$levels <- reply$tables$goal$quantiles
  fit
}

require_rows <- function(data, what) {
  if (!is.matrix(data) && !is.data.frame(data)) {
    input_error(
      what, " is of class '", class(data)[1], "', but it must be a data frame or a matrix. ",
      "For one row of a matrix, use X[1, , drop = FALSE]."
    )
  }
}

as_table <- function(data) {
  if (is.data.frame(data)) data else data.frame(row.names = NULL, row = seq_len(nrow(data)))
}

column_of <- function(data, name) {
  if (name %in% colnames(data)) if (is.matrix(data)) unname(data[, name]) else data[[name]]
}

given_columns <- function(data, given) {
  recycle(rows = nrow(data), Map(function(argument, value) {
    if (!is_column_name(value)) {
      return(if (argument == "propensity") treated_column(value, NULL) else value)
    }
    column_of(data, value) %||%
      input_error(argument, " is '", value, "', but there is no such column.")
  }, names(given), given))
}

# A factor's second level is 1, as for glm().
coded_outcome <- function(fit, y) {
  if (is.null(fit$outcome_levels) || is.null(y) || is.numeric(y)) {
    return(y)
  }
  as_zero_one(y, fit$outcome_levels)
}

# Finds the values that stand for each arm in the column through which models see the treatment.
with_treatment <- function(fit, treatment) {
  if (is.null(treatment)) {
    return(fit)
  }
  values <- if (is_column_name(treatment)) column_of(fit$data, treatment)
  if (is.null(values)) input_error("treatment must be the name of a column of data.")
  fit$treatment <- treatment
  fit$treatment_values <- values[match(c(FALSE, TRUE), fit$is_treated)]
  agrees <- values == fit$treatment_values[fit$is_treated + 1]
  if (!isTRUE(all(agrees)) || anyDuplicated(fit$treatment_values) > 0) {
    input_error(
      "Column '", treatment, "' must have one value for the treated and another for the rest, ",
      "but it does not follow treated. Correct treatment."
    )
  }
  fit
}

# The rows as a model is to see them under one arm.
under_arm <- function(fit, data, arm) {
  if (is.null(fit$treatment)) {
    return(data)
  }
  values <- rep(fit$treatment_values[arm + 1], nrow(data))
  if (!is.matrix(data)) {
    data[[fit$treatment]] <- values
  } else if (fit$treatment %in% colnames(data)) {
    data[, fit$treatment] <- values
  } else {
    data <- cbind(data, matrix(values, dimnames = list(NULL, fit$treatment)))
  }
  data
}

with_propensity_model <- function(fit, model) {
  if (!is.null(model)) {
    model <- new_model(model, "propensity model", fit, propensity = TRUE)
    fit$propensity_model <- vet_propensity_model(fit, model)
  }
  fit
}

# The columns that the models add to a table: for the held-out rows, or for `units`.
model_columns <- function(fit, units = NULL, known = fit$study$columns) {
  run <- function(model, arm = NULL) {
    if (is.null(units)) {
      return(model$own)
    }
    rows <- if (is.null(arm)) units else under_arm(fit, units, arm)
    predicted <- run_model(model, rows)
    if (!is.null(arm)) warn_if_trained(model, rows, predicted)
    predicted
  }
  columns <- list(propensity = if (!is.null(fit$propensity_model)) c(run(fit$propensity_model)))
  if (!is.null(fit$forest)) {
    return(effect_columns(fit, units, known$propensity %||% columns$propensity))
  }
  for (arm in 0:1) {
    predicted <- do.call(cbind, lapply(fit$arms[[arm + 1]], run, arm))
    ends <- unique(c(1, ncol(predicted)))
    stems <- if (length(ends) == 1) "mu" else c("lo", "hi")
    columns[paste0(stems, arm)] <- lapply(ends, function(end) predicted[, end])
  }
  without_nulls(columns)
}

calibrate_models <- function(fit, quiet = FALSE) {
  models <- c(unlist(fit$arms, FALSE), list(fit$forest))
  out_of_bag <- any(vapply(models, function(model) isTRUE(model$out_of_bag), logical(1)))
  fit$settings$resampling <- if (out_of_bag) "out-of-bag" else "split"
  fit$settings$estimated <- !is.null(fit$propensity_model) || isTRUE(fit$forest$estimates)
  predicted <- model_columns(fit)
  fit$study$columns[names(predicted)] <- predicted
  models <- c(models, list(fit$propensity_model))
  fit$doubts <- unique(c(fit$doubts, unlist(lapply(models, `[[`, "doubts"))))
  fit$state <- new.env(parent = emptyenv())
  for (doubt in if (!quiet) fit$doubts) warn(doubt)
  fit$description <- make_model_plan(fit, quiet)$notes$description
  # Other columns may be from after the treatment, and so unbalanced for good reason.
  tables <- list(covariates = measure_covariates(fit, used_covariates(fit)))
  java_call("check_propensity", fit$state$handle, tables = tables, quiet = quiet)
  structure(fit, class = "causalband_models")
}

make_model_plan <- function(fit, quiet) {
  reply <- java_call("from_models", NULL, fit$settings, list(study = fit$study), quiet = quiet)
  fit$state$handle <- reply$handle
  reply
}

models_handle <- function(fit) {
  if (!is_live(fit$state$handle)) make_model_plan(fit, quiet = TRUE)
  fit$state$handle
}

ask_models <- function(fit, operation, units, arguments) {
  units <- units %||% arguments[["newdata"]]
  wanted <- c("y", unit_columns)
  given <- arguments[names(arguments) %in% wanted]
  arguments <- arguments[!names(arguments) %in% c(wanted, "newdata")]
  if (is.null(units)) {
    if (length(given) > 0) input_error(quoted(names(given)), " was given without units. Pass them.")
    return(new_result(java_call(operation, java_handle(fit), arguments), fit$study))
  }
  require_rows(units, "newdata")
  found <- Filter(function(name) name %in% colnames(units), fit$named)
  columns <- given_columns(units, c(given, found[setdiff(names(found), names(given))]))
  columns$y <- coded_outcome(fit, columns$y)
  if (!is.null(columns$propensity) && !is.null(fit$propensity_model)) {
    input_error("propensity was given for the units, but there is a model of it. Leave it out.")
  }
  if (operation != "predict_outcome") require_outcome_and_arm(fit, columns)
  if (!is.null(fit$forest)) fit <- forest_for_units(fit)
  if (nrow(units) > 0) {
    predicted <- model_columns(fit, units, columns)
    columns[names(predicted)] <- predicted
  }
  source <- new_source(columns, as_table(units))
  new_result(java_call(operation, java_handle(fit), arguments, list(units = source)), source)
}

require_outcome_and_arm <- function(fit, columns) {
  named <- list(design = list(outcome_variables = fit$named$y %||% "y"), named = fit$named)
  require_both_or_neither(named, columns)
}

#' @export
summary.causalband_models <- summary.causalband_calibration

#' @rdname predict_outcome
#' @export
predict.causalband_models <- predict.causalband_calibration

#' @export
print.causalband_models <- function(x, ...) {
  print.causalband_fit(x, ...)
}
