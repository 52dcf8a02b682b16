#' Check what causalband is running on
#'
#' Run this if causalband does not start or runs out of memory. It reports which Java is in use, how
#' much memory it may take, and whether Arrow and Jep work. (Only [learner_sklearn()] needs Jep.) It
#' says how to mend whatever is wrong. It starts Java, but never raises an error.
#'
#' @inheritParams learner_sklearn
#' @return The findings as a named character vector, invisibly. Its attribute `ok` says whether
#'   causalband works.
#' @examples
#' doctor()
#' @export
doctor <- function(python = Sys.getenv("CAUSALBAND_PYTHON", "python3")) {
  java <- tryCatch(diagnose_java(python), error = function(e) c(Problem = conditionMessage(e)))
  found <- c(
    causalband = unname(getNamespaceVersion("causalband")), R = as.character(getRversion()), java
  )
  writeLines(paste(format(names(found), width = 11), found))
  invisible(structure(found, ok = !"Problem" %in% names(found)))
}

diagnose_java <- function(python) {
  java <- ensure_java()
  weighted_threshold(1, 1, 1, alpha = 0.5)
  add_jar("causalband-jep.jar")
  jep <- tryCatch(
    from_java(rJava::.jcall(sklearn_class, "S", "describe", path.expand(python))),
    causalband_input_error = function(e) {
      paste("Only learner_sklearn() needs it.", conditionMessage(e))
    }
  )
  c(
    rJava = unname(getNamespaceVersion("rJava")),
    Java = paste(java$java, "at", java$java_home),
    Heap = paste0(
      java$heap, "; to change it, set options(java.parameters = \"-Xmx8g\") before Java starts"
    ),
    Threads = java$threads,
    Arrow = paste("Java", java$arrow),
    Jep = jep,
    Status = "A test call went through."
  )
}
