most_points <- 4000
legend_letters <- 36
label_letters <- 44

# A user's label on one line that fits in a plot.
shortened <- function(labels) {
  labels <- gsub("[[:space:]]+", " ", labels)
  long <- nchar(labels, "width") > label_letters
  ifelse(long, paste0(strtrim(labels, label_letters - 3), "..."), labels)
}

gamma_limit <- function(values) {
  max(2, 1.1 * values[is.finite(values)])
}

gamma_breaks <- function(most) {
  ticks <- list(c(1, 1.25, 1.5, 2, 3, 4), c(1, 2, 3, 5, 10, 20, 50), 10^(0:15))
  ticks[[findInterval(most, c(1, 5, 100))]]
}

strongest <- function(benchmarks) {
  marks <- as.data.frame(benchmarks %||% list(covariate = character(), q90 = numeric()))
  marks <- marks[is.finite(marks$q90), ]
  marks <- utils::head(marks[order(-marks$q90), ], 3)
  marks$covariate <- factor(marks$covariate, unique(marks$covariate))
  marks
}

benchmark_layers <- function(marks) {
  columns <- if (sum(nchar(levels(marks$covariate), "width")) <= legend_letters) 3 else 1
  list(
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$q90, linetype = .data$covariate), marks,
      colour = ink[["mid"]], key_glyph = "path"
    ),
    ggplot2::scale_linetype_manual(
      "Strongest covariates, if hidden (90th percentile)",
      values = c("dashed", "dotted", "dotdash"),
      labels = shortened,
      guide = ggplot2::guide_legend(title.position = "top", keywidth = 2, ncol = columns)
    )
  )
}

plot_survival <- function(x, benchmarks) {
  values <- sort(x$gamma_value[x$significant])
  marks <- strongest(benchmarks)
  most <- gamma_limit(c(values, marks$q90))
  grid <- most^seq(0, 1, length.out = 500)
  share <- (length(values) - findInterval(grid, values, left.open = TRUE)) / nrow(x)
  ggplot2::ggplot(data.frame(grid, share), ggplot2::aes(.data$grid, .data$share)) +
    benchmark_layers(marks) +
    ggplot2::geom_step(colour = ink[["dark"]], linewidth = 0.9) +
    ggplot2::scale_x_log10(gamma_axis, breaks = gamma_breaks(most), labels = as.character) +
    share_axis(quote("Share with a" ~ Gamma * "-value above" ~ Gamma))
}

share_axis <- function(title) {
  ggplot2::scale_y_continuous(
    title,
    labels = percent_text, limits = function(range) c(0, max(0.01, range))
  )
}

plot_against <- function(x, covariate, name) {
  if (length(covariate) != nrow(x)) {
    input_error("covariate has ", length(covariate), " values, but there are ", nrow(x), " units.")
  }
  shown <- thin(nrow(x), most_points)
  notes <- c(
    if (nrow(x) > most_points) paste(count_text(most_points), "of", count_text(nrow(x)), "drawn"),
    if (anyNA(covariate)) paste(count_text(sum(is.na(covariate))), "missing")
  )
  values <- x$gamma_value[shown]
  most <- gamma_limit(values)
  kinds <- c("Not significant", "Significant", "Infinite")
  points <- data.frame(
    at = covariate[shown], value = pmin(values, most),
    kind = factor(kinds[1 + x$significant[shown] + is.infinite(values)], kinds)
  )
  spread <- ggplot2::position_jitter(if (is.numeric(covariate)) 0 else 0.25, 0, seed = 1)
  mapping <- ggplot2::aes(.data$at, .data$value, colour = .data$kind, shape = .data$kind)
  by_kind <- function(values) stats::setNames(values, kinds)
  ggplot2::ggplot(points, mapping) +
    ggplot2::geom_point(
      position = spread, alpha = 0.7, size = min(2, max(1.2, 2400 / length(shown))), na.rm = TRUE
    ) +
    ggplot2::scale_colour_manual(NULL, values = by_kind(ink[c("light", "dark", "mid")])) +
    ggplot2::scale_shape_manual(NULL, values = by_kind(c(4, 16, 17))) +
    ggplot2::scale_y_log10(
      quote(Gamma * "-value"),
      breaks = gamma_breaks(most), labels = as.character, limits = c(0.99, 1.01 * most)
    ) +
    ggplot2::xlab(paste0(name, if (length(notes) > 0) paste0(" (", toString(notes), ")")))
}

plot_curve <- function(x) {
  by_gamma <- length(unique(x$gamma)) > 1
  kinds <- c(positive = "Above zero", negative = "Below zero", unbounded = "Unbounded")
  kinds <- kinds[c(TRUE, TRUE, any(x$unbounded > 0))]
  lines <- data.frame(
    across = if (by_gamma) x$gamma else x$alpha,
    within = factor(if (by_gamma) x$alpha else x$gamma),
    share = unlist(x[names(kinds)], use.names = FALSE),
    kind = factor(rep(kinds, each = nrow(x)), kinds)
  )
  guide <- if (nlevels(lines$within) > 1) ggplot2::guide_legend(keywidth = 2) else "none"
  ggplot2::ggplot(lines, ggplot2::aes(.data$across, .data$share, colour = .data$kind)) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$within)) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$kind, fill = .data$kind)) +
    ggplot2::scale_colour_manual(
      NULL,
      values = unname(c(ink[c("dark", "mid")], "#8c8c8c")), aesthetics = c("colour", "fill")
    ) +
    ggplot2::scale_shape_manual(NULL, values = c(24, 25, 21)) +
    ggplot2::scale_linetype(quote(alpha), guide = guide) +
    ggplot2::xlab(if (by_gamma) gamma_axis else quote("Miscoverage" ~ alpha)) +
    share_axis("Share of intervals")
}
