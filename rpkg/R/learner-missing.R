# Missing covariates, for learners whose own package takes none. The rules come from the training
# rows alone, so a held-out row and a new unit are treated alike.

learn_filling <- function(x) {
  absent <- is.na(x)
  gappy <- which(colSums(absent) > 0)
  medians <- vapply(seq_len(ncol(x)), function(j) stats::median(x[, j], na.rm = TRUE), numeric(1))
  # A factor's indicators are missing together, and need one mark.
  marked <- gappy[!duplicated(lapply(gappy, function(j) absent[, j]))]
  list(values = replace(medians, is.na(medians), 0), marked = marked)
}

# The matrix with the medians filled in, and an indicator for each column that had gaps in training.
filled <- function(x, filling) {
  if (is.null(filling) || (length(filling$marked) == 0 && !anyNA(x))) {
    return(x)
  }
  absent <- is.na(x)
  x[absent] <- filling$values[col(x)[absent]]
  marks <- absent[, filling$marked, drop = FALSE] + 0
  names <- make.unique(c(colnames(x), sprintf("%s_missing", colnames(marks))))
  structure(cbind(x, marks), dimnames = list(NULL, if (!is.null(colnames(x))) names))
}
