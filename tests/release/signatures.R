# Prints what a caller may rely on in the R package, one fact to a line.

package <- asNamespace("causalband")

# The closures in learners that 0.1.0 saved call these, by position.
called_by_saved_learners <- c(
  "call_with_goal", "fit_bartmachine", "fit_gbm", "fit_linear", "fit_ranger", "fit_sklearn",
  "from_java", "invoke", "is_live", "load_bartmachine", "predict_ranger", "predict_sklearn",
  "without_nulls"
)

of_function <- function(name) {
  given <- vapply(formals(get(name, package)), deparse1, character(1))
  arguments <- names(given)
  by_position <- arguments[cumsum(arguments == "...") == 0]
  # The default models may improve.
  fixed <- nzchar(given) & !arguments %in% c("outcome_model", "propensity_model")
  paste0(name, ": ", c(
    "exists",
    sprintf("takes %s", arguments),
    sprintf("argument %d is %s", seq_along(by_position), by_position),
    sprintf("%s defaults to %s", arguments[fixed], given[fixed]),
    sprintf("requires %s", setdiff(arguments[!nzchar(given)], "..."))
  ))
}

exported <- sort(getNamespaceExports(package), method = "radix")
methods <- getNamespaceInfo(package, "S3methods")
writeLines(c(
  paste0(exported, ": is exported"),
  unlist(lapply(c(exported, called_by_saved_learners), of_function)),
  paste0(methods[, 1], ": has a method for ", methods[, 2]),
  paste0(ls(getNamespaceInfo(package, "lazydata")), ": is a data set")
))
