#' A scikit-learn estimator as a learner
#'
#' Lets [causal_band()] use a model from Python's scikit-learn, so that one analysis can mix R's and
#' Python's models. The estimator runs in a Python that Java starts through the Jep library. For the
#' usual quantile models, the quantile levels are set for you. One R session can use only one Python
#' installation.
#'
#' @param estimator The class's full name, such as `"sklearn.ensemble.GradientBoostingRegressor"`.
#' @param ... Its arguments, by name. Whole numbers are passed as integers, unless wrapped in `I()`.
#'   A named list is passed as a dictionary, as in `class_weight = list("0" = 1, "1" = 3)`.
#' @param python A Python executable that has `jep` and `scikit-learn` installed. Its environment
#'   need not be active.
#' @return A [learner].
#' @examples
#' learner_sklearn("sklearn.ensemble.GradientBoostingRegressor", max_depth = 2)
#' @export
learner_sklearn <- function(estimator, ..., python = Sys.getenv("CAUSALBAND_PYTHON", "python3")) {
  parameters <- list(...)
  if (!is_column_name(estimator) || sum(nzchar(names(parameters))) < length(parameters)) {
    input_error("learner_sklearn() takes a class's full name, and then its arguments by name.")
  }
  options <- list(python = python, estimator = estimator, parameters = parameters)
  built_in_learner("sklearn", options, name = estimator, missing_ok = TRUE)
}

sklearn_class <- "org/causalband/jep/Sklearn"

# Keeps the message of a Java exception and nothing else.
from_java <- function(expression) {
  tryCatch(expression, Throwable = function(e) {
    input_error(rJava::.jcall(e$jobj, "S", "getMessage"))
  })
}

open_python <- function(python) {
  ensure_java()
  if (is.null(jvm$pythons[[python]])) {
    add_jar("causalband-jep.jar")
    type <- paste0("L", sklearn_class, ";")
    opened <- rJava::.jcall(sklearn_class, type, "open", path.expand(python))
    jvm$pythons <- c(jvm$pythons, stats::setNames(list(opened), python))
  }
  jvm$pythons[[python]]
}

# The model is its pickle, which saveRDS() can keep.
fit_sklearn <- function(python, estimator, parameters, x, y, goal) {
  opened <- open_python(python)
  map <- rJava::.jnew("java/util/HashMap")
  for (name in names(parameters)) map$put(name, java_value(parameters[[name]]))
  target <- rJava::J("org.causalband.Learner$Target")$valueOf(toupper_ascii(goal$target))
  levels <- java_list(lapply(goal$quantiles, I))
  request <- rJava::.jnew(
    "org/causalband/Learner$Goal", target, rJava::.jcast(levels, "java/util/List"), goal$seed
  )
  model <- opened$learner(estimator, map)$fit(java_matrix(x), rJava::.jarray(y), request)
  list(pickle = model$pickle())
}

predict_sklearn <- function(python, model, x) {
  fitted <- open_python(python)$model(rJava::.jarray(model$pickle))
  rows <- rJava::.jcall(fitted, "[[D", "predict", java_matrix(x))
  do.call(rbind, lapply(rows, rJava::.jevalArray))
}

# toupper() turns "i" into a dotted capital in a Turkish locale.
toupper_ascii <- function(text) {
  chartr(paste(letters, collapse = ""), paste(LETTERS, collapse = ""), text)
}

java_matrix <- function(x) {
  rJava::.jarray(lapply(seq_len(nrow(x)), function(row) rJava::.jarray(as.double(x[row, ]))), "[D")
}

java_list <- function(values) {
  list <- rJava::.jnew("java/util/ArrayList")
  for (value in values) rJava::.jcall(list, "Z", "add", java_value(value))
  list
}

# A vector's names may be incidental, as quantile()'s are, unless they are classes or columns.
is_dictionary <- function(value) {
  keys <- names(value)
  named <- length(keys) > 0 && all(nzchar(keys))
  named && (is.list(value) || (length(value) > 1 && are_whole(keys)))
}

are_whole <- function(keys) {
  all(grepl("^-?[0-9]{1,9}$", keys))
}

# R's names are always text, but scikit-learn's classes and columns are integers here.
java_map <- function(values) {
  keys <- if (are_whole(names(values))) as.integer(names(values)) else names(values)
  map <- rJava::.jnew("java/util/LinkedHashMap")
  for (i in seq_along(values)) {
    rJava::.jcall(map, "Ljava/lang/Object;", "put", java_value(keys[i]), java_value(values[[i]]))
  }
  map
}

java_value <- function(value) {
  boxed <- if (is.null(value)) {
    rJava::.jnull()
  } else if (is_dictionary(value)) {
    java_map(value)
  } else if (is.list(value) || length(value) != 1) {
    java_list(as.list(value))
  } else if (is.logical(value)) {
    rJava::.jnew("java/lang/Boolean", value)
  } else if (!is.numeric(value)) {
    rJava::.jnew("java/lang/String", as.character(value))
  } else if (!inherits(value, "AsIs") && isTRUE(abs(value) < 2^31 && value == round(value))) {
    rJava::.jnew("java/lang/Integer", as.integer(value))
  } else {
    rJava::.jnew("java/lang/Double", as.double(value))
  }
  rJava::.jcast(boxed, "java/lang/Object")
}
