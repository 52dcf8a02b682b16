signs <- c("Below zero", "Includes zero", "Above zero", "Empty")
most_lines <- 150

plot_ends <- function(x, unit, members) {
  gammas <- length(unique(x[["gamma"]]))
  if (!is.null(members)) {
    plot_cluster(one_setting(x), one_setting(as.data.frame(members)))
  } else if (length(unique(x[["correlation"]])) > 1) {
    plot_correlations(one_setting(x), unit)
  } else if (!is.null(unit) || (gammas > 1 && gammas == nrow(x))) {
    plot_unit(x, unit %||% 1, gammas)
  } else {
    plot_intervals(one_setting(x))
  }
}

sign_of <- function(x) {
  ifelse(x$lower > x$upper, 4L, 2L + (x$lower > 0) - (x$upper < 0))
}

# Intervals by sign. An unbounded end runs past every finite one, and ends in an arrow.
plot_segments <- function(at, x, counts = NULL) {
  ends <- c(0, x$lower, x$upper)
  limits <- range(ends[is.finite(ends)])
  limits <- limits + c(-0.1, 0.1) * if (diff(limits) > 0) diff(limits) else 1
  labels <- if (is.null(counts)) signs else paste0(signs, " (", count_text(counts), ")")
  present <- (counts %||% tabulate(sign_of(x), 4)) > 0
  drawn <- data.frame(
    at = at, lower = pmax(x$lower, limits[1]), upper = pmin(x$upper, limits[2]),
    sign = labels[sign_of(x)]
  )
  empty <- x$lower > x$upper
  width <- min(1.8, max(0.5, 70 / nrow(x)))
  arrow <- function(open, end, shape) {
    ggplot2::geom_point(
      ggplot2::aes(y = .data[[end]], fill = .data$sign), drawn[open, ],
      shape = shape, size = 1.2 * width + 0.6, show.legend = FALSE
    )
  }
  ggplot2::ggplot(drawn, ggplot2::aes(.data$at, colour = .data$sign)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), drawn[!empty, ],
      linewidth = width
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = (.data$lower + .data$upper) / 2), drawn[empty, ],
      shape = 4, show.legend = FALSE
    ) +
    arrow(is.infinite(x$lower), "lower", 25) +
    arrow(is.infinite(x$upper), "upper", 24) +
    ggplot2::geom_hline(yintercept = 0, linewidth = 0.3) +
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(c(ink[c("mid", "light", "dark")], "black"), labels),
      limits = labels[present], aesthetics = c("colour", "fill"),
      guide = ggplot2::guide_legend(nrow = 1 + present[4])
    ) +
    ggplot2::ylab("Interval")
}

plot_intervals <- function(x) {
  ends <- cbind(x$lower, x$upper)
  ends[is.infinite(ends)] <- NA
  shown <- thin(nrow(x), most_lines)
  rows <- order(sign_of(x), rowMeans(ends, na.rm = TRUE))[shown]
  title <- paste0(
    if (is.null(x[["cluster"]])) "Units" else "Clusters", " in order",
    if (length(shown) < nrow(x)) {
      paste0(" (", length(shown), " of ", count_text(nrow(x)), " drawn, evenly spaced)")
    }
  )
  plot_segments(shown, x[rows, ], tabulate(sign_of(x), 4)) +
    ggplot2::scale_x_continuous(title, labels = count_text)
}

plot_unit <- function(x, unit, gammas) {
  if (gammas == 0 || length(unique(x$alpha)) > 1) {
    input_error("To follow a unit, ask for intervals at one alpha and several gammas.")
  }
  follow_unit(x, unit, "gamma") + ggplot2::xlab(gamma_axis)
}

plot_correlations <- function(x, unit) {
  axis <- ggplot2::xlab(quote("Assumed correlation" ~ rho ~ "of the errors"))
  if (!is.null(unit) || !anyDuplicated(x$correlation)) {
    return(follow_unit(x, unit %||% 1, "correlation") + axis)
  }
  widths <- stats::aggregate(list(width = x$upper - x$lower), x["correlation"], stats::median)
  if (all(is.infinite(widths$width))) {
    input_error("Most intervals have no width to draw. Pass unit to follow one.")
  }
  ggplot2::ggplot(widths, ggplot2::aes(.data$correlation, .data$width)) +
    ggplot2::geom_line(colour = ink[["dark"]]) +
    ggplot2::geom_point(colour = ink[["dark"]]) +
    ggplot2::scale_y_continuous("Median width of the intervals", limits = c(0, NA)) +
    axis
}

follow_unit <- function(x, unit, across) {
  units <- nrow(x) / length(unique(x[[across]]))
  if (length(unit) != 1 || !unit %in% seq_len(units)) {
    input_error("unit must be one position from 1 to ", units, ".")
  }
  own <- x[seq(unit, nrow(x), by = units), ]
  plot_segments(own[[across]], own)
}

plot_cluster <- function(whole, members) {
  if (nrow(whole) != 1) {
    input_error("With members, pass the one row of their cluster, not ", nrow(whole), " rows.")
  }
  ends <- c("lower", "upper")
  shown <- members[order(members$lower, members$upper)[thin(nrow(members), most_lines)], ends]
  gap <- max(1, nrow(shown) / 6)
  drawn <- if (nrow(shown) < nrow(members)) paste0(", ", nrow(shown), " drawn")
  plot_segments(c(-gap, seq_len(nrow(shown))), rbind(whole[ends], shown)) +
    ggplot2::geom_vline(xintercept = (1 - gap) / 2, colour = ink[["light"]], linetype = "dotted") +
    ggplot2::scale_x_continuous(
      NULL,
      breaks = c(-gap, (nrow(shown) + 1) / 2), limits = c(-1.6 * gap, nrow(shown) + gap / 4),
      labels = c("Whole cluster", paste0("Members (", count_text(nrow(members)), drawn, ")"))
    )
}
