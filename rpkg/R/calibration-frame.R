#' Gather outcomes, treatments and predictions
#'
#' Builds a table of predictions from what your models return. Make one of the calibration rows for
#' [conformalize()], and one of the new units for [predict_effect()] and the like. A single value is
#' repeated for every row. All other arguments must have one value for each row.
#'
#' @param y,treated The observed outcome and treatment. Leave both out for units whose outcome has
#'   not been observed.
#' @param propensity Each row's probability of being treated, given its covariates. It is the
#'   probability of treatment for the controls too. In a trial it can be a single number. You can
#'   also pass what `predict()` returns for a grf or ranger forest.
#' @param pred0,pred1 The predicted outcome under control and under treatment. Each is a vector of
#'   means, or two columns that hold a low and a high quantile. You can also pass what `predict()`
#'   returns for a grf or ranger forest, or when it is called with `interval` or `se.fit`, and what
#'   bartMachine's `calc_prediction_intervals()` or `bart_machine_get_posterior()` returns. If there
#'   are class probabilities named 0 and 1, the probability of 1 is used. For new units under CV+,
#'   give a list with the predictions of each fold's model, named by fold.
#' @param scale0,scale1 Optional positive numbers that say how noisy each row's outcome is under
#'   control and under treatment, such as predicted standard deviations. Errors are divided by them,
#'   so noisier units get wider intervals.
#' @param shift Optional weights that carry the guarantee over to another population. Each is the
#'   density of the row's covariates in that target population, divided by their density in the
#'   study.
#' @param group Optional labels of subgroups. Each subgroup is calibrated by itself, so the
#'   guarantee holds within each one.
#' @param cluster Optional labels of the clusters, such as clinics, to which treatment was assigned
#'   as a whole. Clusters, and not rows, are then taken to be independent.
#' @param id Optional identifiers, which are copied into results. They also catch a mistake: asking
#'   about a unit that is among the calibration rows is an error.
#' @param fold For CV+ or jackknife+, the fold in which each calibration row was held out.
#' @param treated_level The value of `treated` that marks the treated arm. It is needed if the
#'   treatment is not coded as 0 and 1 or as logical values. `treated` is then stored as logical
#'   values.
#' @param pred_mean,pred_effect An alternative to `pred0` and `pred1`, for causal forests,
#'   R-learners and double machine learning. `pred_mean` is the outcome predicted from the
#'   covariates without the treatment, and `pred_effect` is the predicted effect. With the
#'   propensity e, `mu0` is then `pred_mean - e * pred_effect` and `mu1` is
#'   `pred_mean + (1 - e) * pred_effect`.
#' @return A data frame with a column for each argument that was given. Predictions for the control
#'   arm are named `mu0` if they are means, or `lo0` and `hi0` if they are quantiles. Those for the
#'   treated arm are named `mu1`, or `lo1` and `hi1`.
#' @examples
#' prediction_frame(c(3.5, 1), c(1, 0), 0.5, pred0 = cbind(0:1, 2:3), pred1 = c(3, 2.5))
#' @export
prediction_frame <- function(y = NULL, treated = NULL, propensity = NULL, pred0 = NULL,
                             pred1 = NULL, scale0 = NULL, scale1 = NULL, shift = NULL,
                             group = NULL, cluster = NULL, id = NULL, fold = NULL,
                             treated_level = NULL, pred_mean = NULL, pred_effect = NULL) {
  if (is.null(pred_mean) != is.null(pred_effect)) {
    input_error("pred_mean and pred_effect go together. Give both, or pred0 and pred1.")
  }
  if (!is.null(treated_level) && !is.null(treated)) {
    frame <- list(frame = new_source(list(treated = treated)))
    reply <- java_call("treatment", NULL, list(treated_level = treated_level), frame)
    treated <- reply$tables$result$treated == 1
  }
  columns <- recycle(c(
    list(y = y, treated = treated, propensity = treated_column(propensity, treated_level)),
    arm_columns(pred0, 0), arm_columns(pred1, 1),
    list(
      scale0 = scale0, scale1 = scale1, shift = shift, group = group, cluster = cluster, id = id,
      fold = fold, pred_mean = one_column("pred_mean", pred_mean),
      pred_effect = one_column("pred_effect", pred_effect, "causal_forest")
    )
  ))
  if (length(unique(lengths(columns))) > 1) {
    input_error(
      "The columns differ in length: ",
      paste0("'", names(columns), "' ", lengths(columns), collapse = ", "),
      ". Give one value for each row, or a scalar."
    )
  }
  columns <- lapply(columns, function(column) unname(if (is.array(column)) c(column) else column))
  if (!is.null(pred_mean)) {
    columns <- c(columns[!startsWith(names(columns), "pred_")], arm_means(columns))
  }
  as_frame(columns)
}

one_column <- function(name, predicted, forests = NULL) {
  predicted <- meant_columns(read_predictions(name, predicted, forests))
  if (is.list(predicted) || NCOL(predicted) != 1) {
    input_error(name, " must have one number for each row.")
  }
  predicted
}

# Each arm's mean, from `propensity`, `pred_mean` and `pred_effect`.
arm_means <- function(columns) {
  java_call("arm_means", tables = list(frame = new_source(columns)))$tables$result
}

# grf and ranger wrap their predictions in a list, and so do bartMachine's posterior (and, before
# 1.4, its intervals) and predict(se.fit = TRUE).
unwrap <- function(predicted) {
  if (is.list(predicted)) {
    fit <- if (!is.data.frame(predicted) && !is.null(predicted[["se.fit"]])) predicted[["fit"]]
    predicted <- predicted[["predictions"]] %||% predicted[["interval"]] %||%
      predicted[["y_hat"]] %||% fit %||% predicted
  }
  if (is.data.frame(predicted)) as.matrix(predicted) else predicted
}

is_fitted_model <- function(x) {
  has_method <- function(class) !is.null(utils::getS3method("predict", class, optional = TRUE))
  inherits(x, c("grf", "ranger", "bartMachine", "gbm", "rq")) ||
    (is.list(x) && !is.data.frame(x) && any(vapply(oldClass(x), has_method, logical(1))))
}

refuse_model <- function(name, given) {
  if (is_fitted_model(given)) {
    input_error(
      name, " is a model (", class(given)[1], "), but predictions are needed here. ",
      "To start from fitted models, use from_models()."
    )
  }
}

# A forest of outcomes stands for its out-of-bag predictions, but others hold effects or nothing.
read_predictions <- function(name, predicted, forests = NULL) {
  forests <- forests %||% c(
    "ranger", "regression_forest", "quantile_forest", "probability_forest",
    "boosted_regression_forest", "ll_regression_forest"
  )
  if (!inherits(predicted, forests)) refuse_model(name, predicted)
  unwrap(predicted)
}

treated_column <- function(propensity, treated_level) {
  propensity <- read_predictions("propensity", propensity)
  if (NCOL(propensity) == 1) {
    return(propensity)
  }
  label <- intersect(colnames(propensity), paste(treated_level %||% c("1", "TRUE")))
  if (length(label) != 1) {
    input_error(
      "propensity has ", ncol(propensity), " columns, and none is named for the treated arm. ",
      "Pass the treated arm's column, or name it in treated_level."
    )
  }
  propensity[, label, drop = FALSE]
}

arm_columns <- function(predicted, arm, suffix = "") {
  predicted <- read_predictions(paste0("pred", arm), predicted)
  if (is.list(predicted)) {
    folds <- paste0("_fold", names(predicted) %||% seq_along(predicted))
    return(do.call(c, unname(Map(arm_columns, predicted, arm, folds))))
  }
  predicted <- meant_columns(predicted)
  if (NCOL(predicted) == 1) {
    return(stats::setNames(list(predicted), paste0("mu", arm, suffix)))
  }
  if (ncol(predicted) != 2) {
    input_error(
      "pred", arm, " has ", ncol(predicted), " columns, but it must have one (a mean) or two ",
      "(a low and a high quantile). Keep those; a quantile forest gives two if predict() is asked ",
      "for quantiles = c(0.05, 0.95)."
    )
  }
  ends <- list(predicted[, 1, drop = FALSE], predicted[, 2, drop = FALSE])
  stats::setNames(ends, paste0(c("lo", "hi"), arm, suffix))
}

# The ends of an interval, the probability of 1 or the mean, where the columns' names say so.
meant_columns <- function(predicted) {
  names <- sub("^[.]pred_", "", colnames(predicted))
  found <- Find(function(known) all(known$given %in% names), list(
    list(given = c("fit", "lwr", "upr"), meant = c("lwr", "upr")),
    list(given = c("fit", "lower", "higher"), meant = c("lower", "higher")),
    list(given = c("fit", "se.fit"), meant = "fit"),
    list(given = c("0", "1"), meant = "1"),
    list(given = c("FALSE", "TRUE"), meant = "TRUE")
  ))
  # Columns 0, 1 and 2 are three classes, and no probability is meant.
  if (is.null(found) || (length(names) > 2 && !"fit" %in% names)) {
    return(predicted)
  }
  predicted[, match(found$meant, names), drop = FALSE]
}
