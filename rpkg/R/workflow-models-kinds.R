# What from_models() knows of each kind of model. A kind is a list in which only `predict` is
# needed. Its functions take a model from new_model(), whose `object` is the user's own.
#
# * `predict` gives predictions for some data.
# * `keys` gives the matrices `training` and `rows`, which agree for a row that the model has seen.
# * `was_fitted_to` says whether some outcomes are its training outcomes, in order.
# * `out_of_bag` predicts training rows by the trees that left them out.
# * `bags_quantiles` says whether those predictions can be quantiles.
# * `kept` gives the variance of its training outcomes.
# * `rigid` says that it has few parameters.

kind_of <- function(object) {
  if (is.function(object)) {
    list(predict = function(model, data) model$object(data))
  } else if (inherits(object, c("regression_forest", "quantile_forest", "probability_forest"))) {
    list(predict = grf_predictions, keys = grf_keys, out_of_bag = grf_out_of_bag)
  } else if (inherits(object, "ranger")) {
    list(
      predict = ranger_predictions, was_fitted_to = ranger_was_fitted_to,
      out_of_bag = ranger_out_of_bag, kept = ranger_kept,
      bags_quantiles = function(model, altered) {
        !altered && !is.null(model$object$random.node.values.oob)
      }
    )
  } else if (inherits(object, "bartMachine")) {
    list(predict = bart_predictions, keys = bart_keys)
  } else if (inherits(object, "gbm")) {
    list(predict = gbm_predictions, keys = gbm_keys)
  } else if (inherits(object, c("lm", "rq", "rqs"))) {
    list(predict = linear_predictions, keys = linear_keys, rigid = TRUE)
  } else {
    refuse_kind(object)
  }
}

refuse_kind <- function(object) {
  input_error("from_models() cannot use an object of class '", class(object)[1], "'. ", {
    if (inherits(object, "causalband_learner")) {
      "It is a learner, which is not fitted yet. Pass it to causal_band()."
    } else if (inherits(object, "causal_forest")) {
      "It predicts effects and not one arm's outcome. Pass it alone, as outcome_model."
    } else if (is.numeric(object) || is.data.frame(object)) {
      "Give a known propensity as propensity =, and predictions to prediction_frame()."
    } else {
      "Pass a function that predicts with it, such as function(data) predict(model, data)."
    }
  })
}

as_classes <- function(probabilities, classes = colnames(probabilities)) {
  structure(matrix(probabilities, ncol = length(classes), dimnames = list(NULL, classes)),
    classes = TRUE
  )
}

# Training outcomes as numbers, with 1 for the wanted class.
as_target <- function(model, y) {
  if (is.factor(y)) as.double(y == wanted_class(model, levels(y))) else as.double(y)
}

new_keys <- function(training, rows, training_y, y) {
  if (is.null(y) || is.null(training_y)) {
    list(training = cbind(training), rows = cbind(rows))
  } else {
    list(training = cbind(training, training_y), rows = cbind(rows, y))
  }
}

# Several packages take columns by position, so they are put in the order of training.
covariates_of <- function(model, data, names, count = length(names)) {
  usable <- length(names) > 0 && !anyDuplicated(names) && all(nzchar(names))
  if (!usable || is.null(colnames(data))) {
    return(by_position(model, data, names, count))
  }
  absent <- setdiff(names, colnames(data))
  if (length(absent) > 0) {
    stop(
      "the data lack its covariates ", quoted(absent), ". Pass the columns that it was fitted on, ",
      "encoded in the same way.",
      call. = FALSE
    )
  }
  data[, names, drop = FALSE]
}

by_position <- function(model, data, names, count) {
  if (ncol(data) > count && !is.null(colnames(data))) {
    data <- data[, !colnames(data) %in% setdiff(model$roles, model$treatment), drop = FALSE]
  }
  if (ncol(data) != count) {
    stop(
      "it was fitted on ", count, " columns, but the data have ", ncol(data), ". Pass the same ",
      "covariates in the same order, or name them in both.",
      call. = FALSE
    )
  }
  if (!is.null(names)) colnames(data) <- names
  data
}

linear_predictions <- function(model, data) {
  object <- model$object
  data <- as.data.frame(data)
  # predict() would look for them in the formula's environment, and find the training rows.
  absent <- setdiff(all.vars(stats::delete.response(stats::terms(object))), names(data))
  absent <- Filter(function(name) {
    NROW(get0(name, environment(stats::terms(object)))) >= NROW(object$fitted.values)
  }, absent)
  if (length(absent) > 0) covariates_of(model, data, absent)
  if (!inherits(object, "lm")) {
    need_package("quantreg", "A model from rq()")
    return(matrix(predict(object, data), nrow(data)))
  }
  if (inherits(object, "mlm")) stop("it has several outcomes, but must have one.", call. = FALSE)
  if (inherits(object, "gam")) need_package("mgcv", "A model from gam()")
  predicted <- c(predict(object, data, type = "response"))
  classes <- levels(object$model[[1]])
  if (any(model$class %in% classes)) as_classes(c(1 - predicted, predicted), classes) else predicted
}

linear_keys <- function(model, data, predicted, y) {
  object <- model$object
  fitted <- as.matrix(object$fitted.values)
  outcome <- object[["y"]] %||% zapsmall(fitted[, 1] + as.matrix(object$residuals)[, 1], 12)
  if (identical(model$class, levels(object$model[[1]])[1]) && !is.null(model$class)) {
    fitted <- 1 - fitted
    outcome <- 1 - outcome
  }
  new_keys(fitted, predicted, outcome, y)
}

gbm_predictions <- function(model, data, type = "response") {
  need_package("gbm", "A model from gbm()")
  object <- model$object
  if (is.null(object$Terms)) data <- covariates_of(model, data, object$var.names)
  data <- as.data.frame(data)
  # gbm takes NaN for a large number.
  data[] <- lapply(data, function(x) if (is.double(x)) replace(x, is.nan(x), NA) else x)
  gbm::predict.gbm(object, data, n.trees = object$n.trees, type = type)
}

gbm_keys <- function(model, data, predicted, y) {
  new_keys(model$object$fit, gbm_predictions(model, data, "link"), model$object$data$y, y)
}

bart_predictions <- function(model, data) {
  ensure_java()
  need_package("bartMachine", "A model from bartMachine()")
  load_bartmachine()
  object <- model$object
  if (!is_live(object$java_bart_machine)) {
    stop("it did not survive being saved. Fit it with serialize = TRUE.", call. = FALSE)
  }
  x <- as.data.frame(covariates_of(model, data, names(object$X)))
  predicted <- predict(object, x, verbose = FALSE)
  # Its probability is of the first level.
  classes <- object$y_levels
  if (is.null(classes)) predicted else as_classes(c(predicted, 1 - predicted), classes)
}

bart_keys <- function(model, data, predicted, y) {
  training <- model$object$X
  rows <- as.data.frame(covariates_of(model, data, names(training)))
  coded <- function(x) {
    do.call(cbind, Map(function(values, known) {
      if (is.numeric(known)) values else match(as.character(values), unique(as.character(known)))
    }, x, training))
  }
  new_keys(coded(training), coded(rows), as_target(model, model$object$y), y)
}

ranger_predictions <- function(model, data, ...) {
  loadNamespace("ranger")
  object <- model$object
  if (!object$treetype %in% c("Regression", "Probability estimation")) {
    stop(
      "it is a forest of type '", object$treetype, "', but a mean or a probability is needed. ",
      "For classes, fit it with probability = TRUE.",
      call. = FALSE
    )
  }
  x <- covariates_of(model, data, object$forest$independent.variable.names)
  if (has_ranger_quantiles(model)) {
    found <- predict(object, x, type = "quantiles", quantiles = model$levels)
    return(matrix(found$predictions, nrow(x)))
  }
  found <- predict(object, x, verbose = FALSE, ...)$predictions
  if (object$treetype == "Regression" || ...length() > 0) found else ranger_classes(object, found)
}

has_ranger_quantiles <- function(model) {
  !is.null(model$levels) && !is.null(model$object$random.node.values)
}

# Only a factor's classes are named. Others are in the order in which they first occurred.
ranger_classes <- function(object, probabilities) {
  as_classes(probabilities, colnames(probabilities) %||% paste(object$forest$class.values))
}

# ranger keeps no rows, but its out-of-bag error is that of the training outcomes alone.
ranger_was_fitted_to <- function(model, y) {
  object <- model$object
  NROW(object$predictions) == length(y) && {
    left_out <- of_class(model, ranger_out_of_bag(model[c("object", "class")], NULL, seq_along(y)))
    error <- mean((y - left_out)^2, na.rm = TRUE)
    isTRUE(abs(error - object$prediction.error) <= 1e-9 * error)
  }
}

ranger_kept <- function(model) {
  object <- model$object
  if (!is.null(object$r.squared)) list(variance = object$prediction.error / (1 - object$r.squared))
}

ranger_out_of_bag <- function(model, data, places, altered = FALSE) {
  object <- model$object
  if (altered) {
    return(ranger_masked(model, data, places))
  }
  if (has_ranger_quantiles(model)) {
    found <- predict(object, type = "quantiles", quantiles = model$levels)$predictions
    return(take_rows(found, places))
  }
  found <- take_rows(as.matrix(object$predictions), places)
  if (object$treetype == "Regression") found else ranger_classes(object, found)
}

ranger_masked <- function(model, data, places) {
  object <- model$object
  if (is.null(object$inbag.counts)) {
    stop(
      "it was fitted on these rows, and to predict them out of bag under the other treatment it ",
      "needs keep.inbag = TRUE. Fit it with that, or pass rows that it has not seen.",
      call. = FALSE
    )
  }
  trees <- ranger_predictions(model, data, predict.all = TRUE)
  if (object$treetype != "Regression") {
    classes <- colnames(trees) %||% paste(object$forest$class.values)
    trees <- matrix(trees[, match(wanted_class(model, classes), classes), ], nrow(data))
  }
  left_out <- take_rows(do.call(cbind, object$inbag.counts), places) == 0
  rowSums(trees * left_out) / rowSums(left_out)
}
