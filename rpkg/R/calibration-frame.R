#' Gather outcomes, treatments and predictions
#'
#' Builds the table that [conformalize()] and its calls take, from what models return. Scalars are
#' repeated; nothing else is recycled.
#'
#' @param y,treated The observed outcome and treatment. Leave both out for new units.
#' @param propensity P(treated given x), for the rows of both arms: a vector, the value of
#'   `predict()` on a grf or ranger forest, or a trial's constant.
#' @param pred0,pred1 Predictions under control and under treatment: a vector of means; two columns,
#'   of a low and a high quantile; the value of `predict()` on a grf or ranger forest, or with
#'   `interval` or `se.fit`; or that of bartMachine's `calc_prediction_intervals()` or
#'   `bart_machine_get_posterior()`. Of class probabilities named 0 and 1, that of 1 is used. For
#'   CV+ units, a list of those, named by fold.
#' @param scale0,scale1 A spread that each arm's scores are divided by.
#' @param shift The density ratio of a target population to the study's.
#' @param group Labels; the guarantee then holds within each group.
#' @param cluster The clusters that treatment was assigned to.
#' @param id Carried into results, and used to refuse a unit that is in its own calibration.
#' @param fold For CV+, the fold that each calibration row was held out in.
#' @param treated_level The label of the treated arm; `treated` is then stored as logical.
#' @param pred_mean,pred_effect In place of `pred0` and `pred1`: the predicted outcome whatever the
#'   treatment, and the predicted effect, as causal forests, R-learners and double machine learning
#'   give them. With the propensity e, `mu0` is `pred_mean - e * pred_effect` and `mu1` is
#'   `pred_mean + (1 - e) * pred_effect`.
#' @return A data frame with the columns `y`, `treated`, `propensity`, and `mu0` or `lo0` and `hi0`
#'   (likewise for arm 1), and any others that were given.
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
