# These differ in lightness as well as hue, so they hold up in greyscale and for the colour-blind.
ink <- c(dark = "#0b3c7a", mid = "#d97a00", light = "#bdbdbd")

# ggplot2 supplies this pronoun inside aes().
utils::globalVariables(".data")

#' Draw results
#'
#' What is drawn depends on `x`:
#'
#' * Intervals are sorted, and marked by whether they lie above or below zero. An arrow marks an
#'   unbounded end.
#' * Intervals at several correlations are drawn as their median width.
#' * Gamma values are drawn as the share of units whose value exceeds each gamma.
#' * A sensitivity curve, an average effect and a share affected are drawn against gamma.
#' * A balance table is drawn as each covariate's difference before and after weighting.
#' * A calibration or a fit is drawn as a histogram of the propensity in each arm.
#'
#' If there are very many units, evenly spaced ones are drawn, and the plot says so.
#'
#' @param x A result, a calibration or a fit.
#' @param ... Must be empty.
#' @param benchmarks The result of [benchmark_gamma()]. The three strongest covariates are then
#'   marked on the gamma axis.
#' @param covariate For gamma values, a variable with one value for each unit, to draw them against.
#' @param unit For intervals at several values of gamma or of the correlation, the position of one
#'   unit whose interval is to be drawn at each value.
#' @param members For the interval of one whole cluster, its members' intervals, which are drawn
#'   beside it.
#' @return A ggplot object, which you can restyle.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' cal <- conformalize(prediction_frame(1:99, treated = 0, propensity = 0.5, pred0 = 50))
#' units <- prediction_frame(seq(0, 200, 10), treated = 1, propensity = 0.5, pred0 = 50)
#' plot(predict_effect(cal, units))
#' plot(gamma_values(cal, units))
#' @export
plot.causalband_result <- function(x, ..., benchmarks = NULL, covariate = NULL, unit = NULL,
                                   members = NULL) {
  no_dots(...)
  need_package("ggplot2", "plot()")
  if (nrow(x) == 0 || !any(c("lower", "gamma_value", "positive", "before") %in% names(x))) {
    input_error(
      "There is nothing to plot. Pass intervals, gamma values or a sensitivity curve with at ",
      "least one row, or a calibration or a fit."
    )
  }
  x <- as.data.frame(x)
  drawn <- if (!is.null(x[["before"]])) {
    plot_balance(x)
  } else if (!is.null(x[["positive"]])) {
    plot_curve(x)
  } else if (is.null(x[["gamma_value"]])) {
    plot_ends(x, unit, members)
  } else if (any(c("at_least", "lower") %in% names(x))) {
    plot_population(x, benchmarks)
  } else if (is.null(covariate)) {
    plot_survival(one_setting(x), benchmarks)
  } else {
    plot_against(one_setting(x), covariate, deparse1(substitute(covariate)))
  }
  drawn + plot_theme()
}

#' @rdname plot.causalband_result
#' @export
plot.causalband_calibration <- function(x, ...) {
  no_dots(...)
  need_package("ggplot2", "plot()")
  bins <- as.data.frame(overlap(x))
  arms <- as.data.frame(summary(x))
  draws <- if (is.null(arms$clusters)) "rows" else "clusters"
  total <- function(column) count_text(rowsum(arms[[column]], arms$arm)[c("treated", "control"), ])
  labels <- paste0(
    c("Treated: ", "Control: "), total(draws), " ", draws, ", worth ",
    total("effective_size_other"), " for the other arm"
  )
  bins$share <- ifelse(bins$arm == "treated", bins$share, -bins$share)
  bins$arm <- factor(bins$arm, c("treated", "control"), labels)
  mapping <- ggplot2::aes(
    xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$share, fill = .data$arm
  )
  ggplot2::ggplot(bins, mapping) +
    ggplot2::geom_rect(colour = "white", linewidth = 0.2) +
    ggplot2::geom_hline(yintercept = 0, linewidth = 0.3) +
    ggplot2::scale_fill_manual(NULL, values = unname(ink[c("dark", "mid")])) +
    ggplot2::scale_y_continuous("Share of the arm", labels = function(v) percent_text(abs(v))) +
    ggplot2::xlab("Propensity") +
    plot_theme() +
    ggplot2::theme(legend.direction = "vertical")
}

#' @rdname plot.causalband_result
#' @export
plot.causalband_fit <- plot.causalband_calibration

#' @rdname plot.causalband_result
#' @export
plot.causalband_models <- plot.causalband_calibration

#' How far the arms overlap
#'
#' Gives a histogram of the calibration rows' propensities in each arm. Where one arm has people and
#' the other has hardly any, intervals are wide or unbounded. `plot(x)` draws this histogram.
#'
#' @inheritParams gamma_values
#' @return A data frame with a row for each `arm` and bin. `share` is the share of the arm whose
#'   propensity lies between `from` and `to`.
#' @examples
#' bins <- overlap(conformalize(prediction_frame(1:4, c(0, 0, 1, 1), c(0.2, 0.4, 0.4, 0.7), 0, 0)))
#' bins[bins$share > 0, ]
#' @export
overlap <- function(x) {
  require_predictor(x)
  new_result(java_call("overlap", java_handle(x)))
}

plot_theme <- function() {
  ggplot2::theme_classic(base_size = 11) +
    ggplot2::theme(
      legend.position = "top", legend.justification = "left", legend.box = "vertical",
      legend.box.just = "left", legend.margin = ggplot2::margin(),
      legend.key.size = ggplot2::unit(0.9, "lines"), legend.title = ggplot2::element_text(size = 9),
      legend.spacing.y = ggplot2::unit(0.2, "lines")
    )
}

one_setting <- function(x) {
  if (length(unique(x[["alpha"]])) > 1 || length(unique(x[["gamma"]])) > 1) {
    input_error(
      "This plot is for one alpha and one gamma. Keep the rows of one setting, or pass unit to ",
      "follow one unit's interval over gamma."
    )
  }
  x
}

thin <- function(rows, most) {
  round(seq(1, rows, length.out = min(rows, most)))
}

count_text <- function(count) {
  formatC(count, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

percent_text <- function(share) {
  paste0(signif(100 * share, 3), "%")
}

# As plotmath, which every graphics device can draw.
gamma_axis <- quote("Hidden confounding" ~ Gamma)
