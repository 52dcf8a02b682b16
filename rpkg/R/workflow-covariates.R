# Says how each covariate is stored, whatever its container. The core decides what that makes it.

# The named columns as plain vectors. `labelled` has the codes of those that are categories.
plain_data <- function(data, names, labelled = NULL) {
  columns <- as.list(data)[intersect(names, names(data))]
  columns <- Map(plain_column, columns, lapply(names(columns), function(name) labelled[[name]]))
  structure(columns, row.names = .set_row_names(nrow(data)), class = "data.frame")
}

plain_column <- function(values, codes) {
  if (inherits(values, "integer64")) {
    need_package("bit64", "A column of class integer64")
    return(as.double(values))
  }
  if (is.null(codes) || is.factor(values)) {
    return(unlabelled(values))
  }
  # Another file may code the same labels differently.
  own <- attr(values, "labels", exact = TRUE) %||% codes
  values <- unlabelled(values)
  found <- match(values, own)
  labels <- ifelse(is.na(found), as.character(values), names(own)[found])
  factor(labels, union(names(codes), labels[!is.na(values)]))
}

# The codes of each column from haven that is a category: every value has a label of its own, and
# the formula does not compute with it. Labels on some values only, such as "90 or older", annotate
# a number.
labelled_categories <- function(formula, data) {
  variables <- as.list(attr(stats::terms(formula), "variables"))[-1]
  computed <- unlist(lapply(Filter(is.call, variables), all.vars))
  bare <- intersect(setdiff(all.vars(formula), computed), names(data))
  without_nulls(lapply(as.list(data)[bare], function(values) {
    if (inherits(values, "haven_labelled")) {
      present <- sort(unique(unlabelled(values)))
      codes <- attr(values, "labels", exact = TRUE)
      codes <- codes[match(present, codes)]
      if (length(codes) > 1 && !anyNA(codes) && !anyDuplicated(names(codes))) codes
    }
  }))
}

# The code of the treated arm, if it was named by its value label.
treated_code <- function(treated, data, level) {
  codes <- attr(if (is_column_name(treated)) data[[treated]] else treated, "labels", exact = TRUE)
  if (is_column_name(level) && level %in% names(codes)) codes[[level]] else level
}

storage_of <- function(values) {
  if (inherits(values, c("Date", "POSIXt", "difftime"))) {
    "date"
  } else if (is.factor(values)) {
    "category"
  } else if (is.character(values)) {
    "text"
  } else if (is.numeric(values) || is.logical(values)) {
    "number"
  } else {
    "other"
  }
}

# Has the core read these columns, and compare them with the outcome and the treatment in `known`.
read_covariates <- function(covariates, known = NULL, policy = "encoded") {
  stored <- vapply(covariates, storage_of, character(1))
  columns <- Map(function(values, storage) {
    switch(storage,
      # A spline's columns are all missing together.
      number = as.double(if (is.matrix(values)) values[, 1] else values),
      text = ,
      category = as.character(values),
      numeric(NROW(values))
    )
  }, covariates, stored)
  tables <- list(covariates = stats::setNames(columns, seq_along(columns)))
  if (!is.null(known$y)) tables <- c(tables, list(y = known["y"], treated = known["treated"]))
  arguments <- list(names = names(covariates), stored = stored, policy = policy)
  java_call("read_covariates", NULL, arguments, lapply(tables, new_source))
}

# How the formula's terms are read, and the warnings about them and the columns that they are from.
read_design <- function(design, data, known) {
  frame <- design_frame(design, data, "data")
  raw <- plain_data(data, design$variables, design$labelled)
  # model.frame() has made factors of text, which nobody declared to be a category.
  bare <- intersect(names(frame), names(raw))
  frame[bare] <- raw[bare]
  reply <- read_covariates(frame, known)
  inner <- Filter(function(values) storage_of(values) != "text", raw[setdiff(names(raw), bare)])
  more <- if (length(inner) > 0) read_covariates(inner, known, "as-is")$notes$warning
  list(table = as_frame(reply$tables$result), doubts = c(reply$notes$warning, more))
}

describe_outcome <- function(design) {
  levels <- design$outcome_levels
  if (!is.null(levels)) {
    paste0("The outcome is 1 for ", quoted(levels[2]), " and 0 for ", quoted(levels[1]), ".")
  }
}
