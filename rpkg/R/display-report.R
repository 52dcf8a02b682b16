#' A report for a colleague
#'
#' Writes one self-contained HTML page about a study's own rows. It needs ggplot2.
#'
#' The page is written for a reader who is new to the methods. It opens with the average effect and
#' the shares of people affected. It then gives the findings for single units with plots, what is
#' guaranteed and assumed, any warnings, a check of coverage on held-out rows, and the seed and
#' software versions.
#'
#' @param fit A fit from [causal_band()] or [from_models()], or a calibration with `units`.
#' @param path The HTML file to write. An existing file is replaced only once the new one is
#'   complete.
#' @param alpha,gamma,method As in [predict_effect()], but with a single value for each.
#' @param outcome,treatment What the report calls the outcome and the treatment. By default it uses
#'   their names in the fit.
#' @param benchmark Whether to compare gamma with the strength of the measured covariates, as
#'   [benchmark_gamma()] does. This applies only if [causal_band()] fitted the propensity, and it
#'   fits four more models for each covariate.
#' @param notes,cautions Sentences of your own. `notes` are added to the description of the study,
#'   and `cautions` to the warnings.
#' @param units For a calibration, the [prediction_frame()] to report on.
#' @return `path`, invisibly.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- causal_band(
#'   y ~ size + x1 + x2, cluster_trial,
#'   treated = "treated", cluster = "cluster", propensity = 0.5,
#'   outcome_model = learner_linear(), score = "mean", calibration_size = 12, seed = 1
#' )
#' report(fit, tempfile(fileext = ".html"))
#' @export
report <- function(fit, path, alpha = NULL, gamma = 1, method = "marginal", outcome = NULL,
                   treatment = NULL, benchmark = TRUE, notes = NULL, cautions = NULL,
                   units = NULL) {
  subject <- report_subject(fit, units, benchmark)
  need_package("ggplot2", "report()")
  folder <- tempfile("figures")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  query <- list(alpha = alpha, gamma = gamma, method = method)
  captions <- list(
    path = absolute_path(path),
    outcome = outcome %||% subject$outcome %||% "the outcome",
    treatment = treatment %||% fit$named$treated %||% "the treatment",
    covariates = subject$covariates,
    notes = c(subject$notes, notes),
    warnings = c(cautions, fit$doubts),
    software = paste("R", getRversion()),
    # The page lists the warnings.
    figures = suppressWarnings(
      save_figures(fit, units, query, subject, folder), "causalband_warning"
    )
  )
  if (inherits(fit, "causalband_fit")) {
    with_sets(fit, "report", subject$benchmarked, c(query, captions))
  } else {
    java_call("report", java_handle(fit), c(query, captions), subject$tables)
  }
  invisible(path)
}

# What the page needs that depends on the kind of fit.
report_subject <- function(fit, units, benchmark) {
  require_predictor(fit)
  if (is.null(units) == inherits(fit, "causalband_calibration")) {
    input_error(
      "A calibration needs units to report on, and a fit reports on its own rows. ",
      if (is.null(units)) "Pass a prediction frame as units." else "Leave units out."
    )
  }
  if (!is.null(units)) {
    return(list(tables = list(units = read_table(units, "units"))))
  }
  if (inherits(fit, "causalband_models")) {
    return(list(
      outcome = fit$named$y, covariates = used_covariates(fit), notes = describe_models(fit),
      tables = list(covariates = measure_covariates(fit))
    ))
  }
  list(
    outcome = deparse1(fit$design$outcome), covariates = fit$design$variables,
    notes = describe_learners(fit$learners),
    benchmarked = if (benchmark && is.null(fit$study$columns$propensity)) fit$design$variables
  )
}

save_figures <- function(fit, units, query, subject, folder) {
  measured <- list(covariates = length(subject$tables$covariates$columns) > 0)
  wanted <- java_call("report_figures", java_handle(fit), measured)$notes
  common <- query[c("alpha", "method")]
  own_rows <- function(operation, ...) ask(fit, operation, units, c(common, list(...)))
  benchmarks <- if (!is.null(subject$benchmarked)) benchmark_gamma(fit)
  plots <- lapply(stats::setNames(nm = wanted$figure), function(name) {
    switch(name,
      average = plot(average_effect(fit, as.numeric(wanted$gamma)), benchmarks = benchmarks),
      intervals = plot(own_rows("predict_effect", gamma = query$gamma)),
      sensitivity = plot(own_rows("sensitivity_curve", gamma = as.numeric(wanted$gamma))),
      gamma_values = plot(own_rows("gamma_values", direction = "either"), benchmarks = benchmarks),
      overlap = plot(fit),
      balance = plot(balance(fit))
    )
  })
  files <- file.path(folder, paste0(names(plots), ".png"))
  for (i in seq_along(plots)) {
    ggplot2::ggsave(files[i], plots[[i]], width = 5.6, height = 3.5, dpi = 180, bg = "white")
  }
  files
}
