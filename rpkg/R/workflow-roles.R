# The learners of a fit's two roles. A role with several is an ensemble, which the core weighs.

# One list of all the learners, under the names that tasks use.
check_learners <- function(roles) {
  roles <- c(roles["outcome"], without_nulls(roles["propensity"]))
  named <- lapply(names(roles), function(role) {
    listed <- if (is_learner(roles[[role]])) roles[role] else roles[[role]]
    if (!is.list(listed) || length(listed) == 0 || !all(vapply(listed, is_learner, TRUE))) {
      input_error(
        role, "_model must be a learner, such as learner_forest(), or a list of them. See ?learner."
      )
    }
    stats::setNames(listed, c(role, paste(role, seq_along(listed))[-1]))
  })
  do.call(c, named)
}

is_learner <- function(x) inherits(x, "causalband_learner")

by_role <- function(learners) split(learners, sub(" .*", "", names(learners)))

# What the core has to know of the learners.
learner_settings <- function(learners, resampling) {
  needed <- identical(resampling, "out-of-bag")
  roles <- lapply(by_role(learners), vapply, leaves_out, character(1), needed)
  stats::setNames(roles, paste0(names(roles), "_learners"))
}

describe_learners <- function(learners) {
  roles <- by_role(learners)
  titles <- vapply(roles, function(listed) toString(vapply(listed, `[[`, "", "name")), "")
  paste0(
    c(outcome = "Outcome", propensity = "Propensity")[names(roles)], " model: ",
    ifelse(lengths(roles) > 1, "an ensemble of ", ""), titles, "."
  )
}

# What a learner's trees leave out. Unless this is `needed`, a small forest says nothing, and an
# ensemble cross-validates it.
leaves_out <- function(learner, needed) {
  if (!needed && isTRUE(learner[["options"]][["num.trees"]] < 100)) {
    return("nothing")
  }
  options <- learner[["options"]]
  every_row <- isFALSE(options$replace) && isTRUE(all(options$sample.fraction %||% 0 == 1))
  switch(learner[["kind"]] %||% "other",
    forest = ,
    grf = "clusters",
    ranger = if (every_row) "nothing" else "rows",
    "nothing"
  )
}

# Each of a forest's training rows, by the trees that left it out.
predict_out_of_bag <- function(learner, model, goal) {
  predicted <- if (learner[["kind"]] == "grf") {
    wanted <- without_nulls(c(goal["quantiles"], learner[["options"]]["num.threads"]))
    invoke(predict, list(model), wanted)$predictions
  } else if (goal$target == "quantiles") {
    model$left_out
  } else {
    if (is.matrix(model$predictions)) model$predictions[, "1"] else model$predictions
  }
  if (anyNA(predicted)) {
    stop("some row has no out-of-bag prediction. Raise num.trees.", call. = FALSE)
  }
  predicted
}

#' @rdname causal_band
#' @export
ensemble_weights <- function(fit) {
  require_fit(fit)
  as.data.frame(java_call("ensemble_weights", java_handle(fit), host = new_host(fit))$tables$result)
}

# All cores, or two under CRAN's checks. ranger takes 0 to mean all.
thread_count <- function(threads) {
  if (is.null(threads)) {
    return(if (tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")) 0 else 2)
  }
  if (!is.numeric(threads) || length(threads) != 1 || !isTRUE(threads >= 1 && threads %% 1 == 0)) {
    input_error("threads must be a whole number of at least 1, or NULL for all cores.")
  }
  threads
}
