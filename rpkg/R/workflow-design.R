# Covariates: matched by name, and encoded the same way for every model.

# `reserved` are columns that `.` does not stand for.
new_design <- function(formula, data, reserved, missing_ok) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    input_error("formula must have the outcome on its left and covariates on its right: y ~ x.")
  }
  constants <- freeze_constants(formula, data)
  terms <- stats::terms(formula, data = data[setdiff(names(data), reserved)], simplify = TRUE)
  if (length(attr(terms, "term.labels")) == 0 || !is.null(attr(terms, "offset"))) {
    input_error("formula must have at least one covariate, and no offset.")
  }
  refuse_random_effects(attr(terms, "term.labels"))
  refuse_censoring(formula[[2]])
  # Rebuilt from its terms, so that a variable that was subtracted is not asked of new data.
  covariates <- stats::reformulate(attr(terms, "term.labels"), env = constants)
  labelled <- labelled_categories(covariates, data)
  data <- plain_data(data, c(all.vars(formula[[2]]), all.vars(covariates)), labelled)
  refuse_lists(data[intersect(attr(terms, "term.labels"), names(data))])
  frame <- evaluating("data", stats::model.frame(
    covariates, data,
    na.action = stats::na.pass, drop.unused.levels = TRUE
  ))
  terms <- attr(frame, "terms")
  design <- list(
    outcome = formula[[2]],
    outcome_variables = intersect(all.vars(formula[[2]]), names(data)),
    terms = terms,
    variables = intersect(all.vars(covariates), names(data)),
    numeric = vapply(frame, is.numeric, logical(1)),
    levels = stats::.getXlevels(terms, frame),
    labelled = labelled,
    missing_ok = missing_ok,
    # Fits that 0.1.0 saved have no mean for a cluster in which any member's value is missing.
    skip_missing = TRUE
  )
  design$outcome_levels <- two_levels(design_outcome(design, data))
  single <- names(design$levels)[lengths(design$levels) < 2]
  if (length(single) > 0) {
    input_error("Covariate ", quoted(single), " has one level only. Remove it from the formula.")
  }
  require_row_wise(design, data)
  design$contrasts <- attr(stats::model.matrix(terms, frame), "contrasts")
  design
}

refuse_lists <- function(data) {
  lists <- Filter(function(values) is.list(values) && !inherits(values, "POSIXt"), data)
  if (length(lists) > 0) read_covariates(lists)
}

# Their numbers depend on a unit or a class that new data may not share.
refuse_times <- function(name, values) {
  if (inherits(values, c("Date", "POSIXt", "difftime"))) {
    input_error("'", name, "' holds dates or times. Turn them into plain numbers.")
  }
}

evaluating <- function(what, expression) {
  tryCatch(expression, error = function(e) {
    input_error(
      "The formula cannot be applied to ", what, ": ", conditionMessage(e),
      ". Give each covariate the type and the levels that it has in the study."
    )
  })
}

# The numeric matrix that learners see; attribute "assign" says which term each column is from.
design_matrix <- function(design, data, what) {
  require_data_frame(data, what)
  absent <- setdiff(design$variables, names(data))
  if (length(absent) > 0) {
    input_error(what, " lacks the covariates ", quoted(absent), ", which the study has. Add them.")
  }
  frame <- design_frame(design, data, what)
  for (name in names(frame)) check_covariate(design, name, frame[[name]], what)
  x <- evaluating(what, stats::model.matrix(design$terms, frame, contrasts.arg = design$contrasts))
  # gbm takes NaN for a large number.
  x[is.na(x)] <- NA
  structure(
    x[, -1, drop = FALSE],
    dimnames = list(NULL, make.names(colnames(x)[-1], unique = TRUE)),
    assign = attr(x, "assign")[-1]
  )
}

design_frame <- function(design, data, what) {
  data <- plain_data(data, design$variables, design$labelled)
  for (name in names(data)[vapply(data, function(x) is.null(dim(x)) && all(is.na(x)), NA)]) {
    data[[name]] <- rep(missing_like(design, name), nrow(data))
  }
  evaluating(what, stats::model.frame(
    design$terms, data,
    na.action = stats::na.pass, xlev = design$levels
  ))
}

# A column of NA alone has no type of its own, so it takes the study's.
missing_like <- function(design, name) {
  if (name %in% names(design$levels)) {
    NA_character_
  } else if (name %in% names(which(!design$numeric))) {
    NA
  } else {
    NA_real_
  }
}

check_covariate <- function(design, name, values, what) {
  refuse_times(name, values)
  bad <- if (design$missing_ok) is.infinite(values) else is.na(values) | is.infinite(values)
  if (any(bad)) {
    input_error(
      "Covariate '", name, "' of ", what, " is ", format(values[which(bad)[1]]), " in row ",
      (which(bad)[1] - 1) %% NROW(values) + 1, ", but ",
      if (any(is.infinite(values))) {
        "it must be finite. Correct it."
      } else {
        paste(
          design$needs_complete %||% "this fit's learners", "cannot use a missing value. Impute",
          "it, or fit with a learner that can: see ?learner."
        )
      }
    )
  }
  if (is.numeric(values) != design$numeric[[name]]) {
    input_error(
      "Covariate '", name, "' of ", what, " differs in type from the study's. Convert it."
    )
  }
}

require_data_frame <- function(data, what) {
  if (!is.data.frame(data)) {
    input_error(what, " is of class '", class(data)[1], "', but it must be a data frame.")
  }
}

# NULL if the data do not have the outcome.
design_outcome <- function(design, data) {
  if (all(design$outcome_variables %in% names(data))) {
    data <- plain_data(data, design$outcome_variables)
    y <- evaluating("the outcome", eval(design$outcome, data, environment(design$terms)))
    refuse_times(deparse1(design$outcome), y)
    refuse_censoring(design$outcome, y)
    labels <- !is.null(design$outcome_levels) && (is.factor(y) || is.character(y))
    if (labels) as_zero_one(y, design$outcome_levels) else y
  }
}

# As in glm(), the second level of a factor is the event.
two_levels <- function(y) {
  levels <- if (is.factor(y)) levels(if (nlevels(y) > 2) droplevels(y) else y)
  if (length(levels) == 2) levels
}

as_zero_one <- function(y, levels) {
  unknown <- setdiff(y[!is.na(y)], levels)
  if (length(unknown) > 0) {
    input_error("The outcome is ", quoted(unknown[1]), ", but must be one of ", quoted(levels), ".")
  }
  match(y, levels) - 1
}

# For each column of the matrix, whether it involves any of these variables.
uses_variables <- function(design, x, variables) {
  involved <- vapply(attr(design$terms, "term.labels"), function(label) {
    any(all.vars(str2lang(label)) %in% variables)
  }, logical(1))
  unname(involved[attr(x, "assign")])
}
