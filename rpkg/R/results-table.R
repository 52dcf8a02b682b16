as_frame <- function(columns, class = NULL) {
  rows <- if (length(columns) > 0) length(columns[[1]]) else 0L
  structure(columns, row.names = .set_row_names(rows), class = c(class, "data.frame"))
}

# The reply's table. `units` decides its kind, and gives it its ids and its row names.
new_result <- function(reply, units = new_source(list())) {
  columns <- reply$tables$result
  rows <- reply$tables$units$row
  pick <- function(values) if (is.null(rows)) values else values[rows]
  about_units <- !is.null(reply$notes$about_units)
  for (name in intersect(names(columns), if (about_units) c("id", "cluster"))) {
    columns[[name]] <- pick(units$columns[[name]])
  }
  result <- as_frame(columns, c("causalband_result", if (units$tibble) c("tbl_df", "tbl")))
  if (about_units && !is.null(units$row_names) && is.null(columns$cluster)) {
    labels <- pick(units$row_names)
    row.names(result) <- if (anyDuplicated(labels)) make.unique(as.character(labels)) else labels
  }
  attr(result, "guarantee") <- reply$notes$guarantee
  result
}

#' What a result guarantees
#'
#' Every result is a data frame that carries one sentence, and prints it. The sentence says what is
#' guaranteed and under which assumptions, or that nothing is. A guarantee does not hold for rows
#' that you pick from a result, so the sentence is dropped when a result is filtered or bound to
#' another.
#'
#' @param x A result, such as that of [predict_effect()].
#' @param n The largest number of rows to print.
#' @param ... Passed to the data frame's own print method.
#' @return `guarantee()` returns the sentence, and `print()` returns `x`.
#' @examples
#' cal <- conformalize(prediction_frame(1:20, 0, 0.5, pred0 = 0))
#' guarantee(predict_outcome(cal, prediction_frame(propensity = 0.5, pred0 = 1), arm = 0))
#' @export
guarantee <- function(x) {
  attr(x, "guarantee") %||%
    input_error("This is not a table as causalband returned it, so it has no guarantee.")
}

#' @rdname guarantee
#' @export
print.causalband_result <- function(x, n = 20, ...) {
  plain <- x
  class(plain) <- setdiff(class(x), "causalband_result")
  if (inherits(x, "tbl_df") && requireNamespace("tibble", quietly = TRUE)) {
    print(plain, n = n, ...)
  } else {
    print(utils::head(plain, n), ...)
    if (nrow(x) > n) cat("...", count_text(nrow(x)), "rows in all\n")
  }
  writeLines(strwrap(attr(x, "guarantee")))
  invisible(x)
}

# The class stays, so that a part of a result can still be plotted.
without_guarantee <- function(x) {
  attr(x, "guarantee") <- NULL
  x
}

#' @export
`[.causalband_result` <- function(x, ...) {
  without_guarantee(NextMethod())
}

#' @export
rbind.causalband_result <- function(...) {
  without_guarantee(rbind.data.frame(...))
}

# dplyr and vctrs copy a table's attributes to whatever they make of it.

#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.causalband_result <- function(data, template) { # nolint
  if (nrow(data) == nrow(template)) NextMethod() else without_guarantee(NextMethod())
}

#' @exportS3Method vctrs::vec_restore
vec_restore.causalband_result <- function(x, to, ...) { # nolint: object_name_linter.
  restored <- NextMethod()
  if (nrow(restored) == nrow(to)) restored else without_guarantee(restored)
}
