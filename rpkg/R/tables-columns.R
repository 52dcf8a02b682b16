# The names of the columns that the core reads, of one kind: "frame", "interval" or "label".
is_core_column <- function(names, kind) {
  grepl(paste0("^(", ensure_java()[[paste0(kind, "_columns")]], ")$"), names)
}

# The columns that a call reads, with what is needed to give back a table of the same kind.
new_source <- function(columns, like = NULL) {
  framed <- is.data.frame(like)
  list(
    columns = without_nulls(columns),
    rows = if (framed) nrow(like) else -1L,
    tibble = inherits(like, "tbl_df"),
    row_names = if (framed && .row_names_info(like) > 0) attr(like, "row.names")
  )
}

read_table <- function(table, what, kind = "frame") {
  if (!is.list(table) || is.null(names(table))) {
    input_error(
      what, " is of class '", class(table)[1], "', but it must be a data frame. ",
      "prediction_frame() builds one."
    )
  }
  columns <- as.list(table)[is_core_column(names(table), kind)]
  twice <- anyDuplicated(names(columns))
  if (twice > 0) {
    input_error("There are several columns named ", quoted(names(columns)[twice]), ". Keep one.")
  }
  new_source(columns, table)
}

# Lends a column to Java. The caller passes the result to cb_release.
export_column <- function(name, values) {
  require_vector(name, values)
  values <- unlabelled(values)
  if (inherits(values, "integer64")) {
    # Its bits are not a double's, and every digit of a label counts.
    need_package("bit64", "A column of class integer64")
    label <- is_core_column(name, "label")
    values <- if (label) as.character(values) else as.double(values)
  }
  if (inherits(values, "Date") && is_core_column(name, "label")) values <- format(values)
  if (name == "id" && is.character(values) && !anyNA(values)) {
    # Ids seldom repeat, so finding the distinct ones would only cost time.
    .Call(cb_export, seq_along(values) - 1L, enc2utf8(values), FALSE)
  } else if (is.factor(values) || is.character(values)) {
    export_labels(values)
  } else {
    .Call(cb_export, values, NULL, TRUE)
  }
}

# A column from haven as its plain values, with NA for those that SPSS declares missing.
unlabelled <- function(values) {
  if (!inherits(values, "haven_labelled")) {
    return(values)
  }
  plain <- as.vector(unclass(values))
  range <- attr(values, "na_range")
  in_range <- if (!is.null(range)) which(plain >= range[1] & plain <= range[2])
  replace(plain, c(which(plain %in% attr(values, "na_values")), in_range), NA)
}

require_vector <- function(name, values) {
  if (!typeof(values) %in% c("double", "integer", "logical", "character") || NCOL(values) != 1) {
    input_error(
      "Column '", name, "' must hold one number, logical value or label in each row, ",
      "not a list or a matrix. Pass models' output through prediction_frame()."
    )
  }
}

export_labels <- function(values) {
  labels <- if (is.factor(values)) levels(values) else unique(as.vector(values))
  known <- labels[!is.na(labels)]
  codes <- if (is.factor(values)) match(labels, known)[values] else match(values, known)
  .Call(cb_export, codes - 1L, enc2utf8(known), TRUE)
}

# Repeats scalars to the length of the other columns, and nothing else.
recycle <- function(columns, rows = NULL) {
  columns <- without_nulls(columns)
  scalar <- vapply(columns, function(x) length(x) == 1 && is.null(dim(x)), logical(1))
  rows <- rows %||% if (all(scalar)) 1L else NROW(columns[!scalar][[1]])
  columns[scalar] <- lapply(columns[scalar], rep, rows)
  columns
}
