# Checks that a formula means the same for new units as for the study.

refuse_random_effects <- function(labels) {
  for (term in lapply(labels, str2lang)) {
    if (is.call(term) && deparse1(term[[1]]) %in% c("|", "||")) {
      site <- deparse1(term[[3]])
      input_error(
        "formula has a random effect. If treatment was assigned to each ", site, " as a whole, ",
        "leave it out and set cluster = \"", site, "\". If people were randomized within each, ",
        "write factor(", site, ") instead, and give each row its own site's propensity."
      )
    }
  }
}

refuse_censoring <- function(outcome, values = NULL) {
  if (inherits(values, "Surv") || grepl("^(survival::)?Surv\\(", deparse1(outcome))) {
    input_error(
      "'", deparse1(outcome), "' is a censored outcome, which causalband does not support. Use an ",
      "outcome that is known for everyone, such as survival to a time that all were followed to."
    )
  }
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
  spaced <- unique(round(seq(1, nrow(data), length.out = 7)))[-1]
  for (term in Filter(is.call, c(design$outcome, as.list(attr(design$terms, "predvars"))[-1]))) {
    on_rows <- function(table) as.matrix(eval(term, table, environment(design$terms)))
    whole <- evaluating("data", on_rows(data))
    used <- data[intersect(all.vars(term), names(data))]
    agrees <- function(rows, if_failed) {
      part <- used[rows, , drop = FALSE]
      alone <- tryCatch(suppressWarnings(on_rows(part)), error = function(e) NULL)
      if (is.null(alone)) {
        return(if_failed)
      }
      isTRUE(all.equal(c(whole[rows, ]), c(alone), check.attributes = FALSE))
    }
    # A term that fails on a lone row, as relevel() may, will not be silently wrong for one. The
    # row is doubled since poly() of several variables cannot take just one.
    lone <- vapply(telling_rows(c(used, list(whole))), function(row) agrees(c(row, row), TRUE), NA)
    if (!agrees(spaced, FALSE) || !all(lone)) {
      input_error(
        "'", deparse1(term), "' depends on the other rows, so it would differ for new units. ",
        "Compute it as a column of data first, with constants that you can reuse."
      )
    }
  }
}

# Where each column is least, greatest and first missing.
telling_rows <- function(columns) {
  unique(unlist(lapply(Filter(is.atomic, columns), function(values) {
    first <- if (is.matrix(values)) values[, 1] else values
    ordered <- order(first, na.last = NA, method = "radix")
    c(utils::head(ordered, 1), utils::tail(ordered, 1), utils::head(which(is.na(first)), 1))
  })))
}

# The arguments of these names in a function's `frame`, less those that are NULL.
column_arguments <- function(names, data, frame, caller) {
  without_nulls(lapply(stats::setNames(nm = names), function(name) {
    column_argument(get(name, frame), do.call(substitute, list(as.name(name), frame)), data, caller)
  }))
}

# What an argument such as `treated` stands for: a column's name or a vector. It may be written as
# "quit", ~quit or quit, and a variable of the caller's comes before a column of the same name.
column_argument <- function(value, expression, data, caller) {
  in_data <- any(all.vars(expression) %in% names(data))
  found <- if (in_data || is.name(expression)) tryCatch(value, error = identity) else value
  if (inherits(found, "formula") && length(found) == 2) {
    from_data(found[[2]], data, environment(found))
  } else if (in_data && (is.function(found) || inherits(found, "error"))) {
    from_data(expression, data, caller)
  } else if (inherits(found, "error")) {
    input_error("data has no column '", deparse1(expression), "': ", conditionMessage(found), ".")
  } else {
    found
  }
}

from_data <- function(expression, data, caller) {
  if (is.name(expression)) as.character(expression) else eval(expression, data, caller)
}
