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
  if (any(vapply(attr(terms, "term.labels"), is_random_effect, logical(1)))) {
    input_error("formula has a random effect. Leave it out, and name the clusters in cluster.")
  }
  # Rebuilt from its terms, so that a variable that was subtracted is not asked of new data.
  covariates <- stats::reformulate(attr(terms, "term.labels"), env = constants)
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
    missing_ok = missing_ok
  )
  single <- names(design$levels)[lengths(design$levels) < 2]
  if (length(single) > 0) {
    input_error("Covariate ", quoted(single), " has one level only. Remove it from the formula.")
  }
  require_row_wise(design, data)
  design$contrasts <- attr(stats::model.matrix(terms, frame), "contrasts")
  design
}

is_random_effect <- function(label) {
  term <- str2lang(label)
  is.call(term) && deparse1(term[[1]]) %in% c("|", "||")
}

# Copies the values that the formula takes from outside `data`, which may change after the fit. A
# whole column from outside is refused, since it would be silently reused for new rows.
freeze_constants <- function(formula, data) {
  constants <- new.env(parent = environment(formula))
  for (name in setdiff(all.vars(formula), c(names(data), "."))) {
    value <- get0(name, environment(formula))
    if (is.null(value) || is.function(value) || NROW(value) == nrow(data)) {
      input_error("formula uses '", name, "', which is not a column of data. Add it to data.")
    }
    assign(name, value, constants)
  }
  constants
}

# poly(), scale() and splines remember the study on the right of a formula. Anything else that looks
# at other rows, such as x - mean(x), would mean something new for each table of units.
require_row_wise <- function(design, data) {
  rows <- unique(round(seq(1, nrow(data), length.out = 7)))[-1]
  for (term in c(design$outcome, as.list(attr(design$terms, "predvars"))[-1])) {
    on_rows <- function(table) as.matrix(eval(term, table, environment(design$terms)))
    whole <- evaluating("data", on_rows(data))
    alone <- tryCatch(on_rows(data[rows, , drop = FALSE]), error = function(e) NULL)
    if (!isTRUE(all.equal(c(whole[rows, ]), c(alone), check.attributes = FALSE))) {
      input_error(
        "'", deparse1(term), "' depends on the other rows, so it would differ for new units. ",
        "Compute it as a column of data first, with constants that you can reuse."
      )
    }
  }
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
  frame <- evaluating(what, stats::model.frame(
    design$terms, data,
    na.action = stats::na.pass, xlev = design$levels
  ))
  for (name in names(frame)) check_covariate(design, name, frame[[name]], what)
  x <- evaluating(what, stats::model.matrix(design$terms, frame, contrasts.arg = design$contrasts))
  structure(
    x[, -1, drop = FALSE],
    dimnames = list(NULL, make.names(colnames(x)[-1], unique = TRUE)),
    assign = attr(x, "assign")[-1]
  )
}

check_covariate <- function(design, name, values, what) {
  refuse_times(name, values)
  bad <- if (design$missing_ok) is.infinite(values) else is.na(values) | is.infinite(values)
  if (any(bad)) {
    input_error(
      "Covariate '", name, "' of ", what, " is ", format(values[which(bad)[1]]), " in row ",
      (which(bad)[1] - 1) %% NROW(values) + 1, ", which these learners cannot use. ",
      "Impute it or remove the row; learner_grf() and learner_gbm() accept missing values."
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
    y <- evaluating("the outcome", eval(design$outcome, data, environment(design$terms)))
    refuse_times(deparse1(design$outcome), y)
    y
  }
}

# For each column of the matrix, whether it involves any of these variables.
uses_variables <- function(design, x, variables) {
  involved <- vapply(attr(design$terms, "term.labels"), function(label) {
    any(all.vars(str2lang(label)) %in% variables)
  }, logical(1))
  unname(involved[attr(x, "assign")])
}
