most_covariates <- 15

plot_balance <- function(x) {
  shown <- utils::head(x[order(-pmax(abs(x$before), abs(x$after))), ], most_covariates)
  shown <- shown[order(abs(shown$before)), ]
  shown$at <- factor(seq_len(nrow(shown)))
  stages <- c("Before weighting", "After")
  points <- data.frame(
    at = shown$at, gap = c(shown$before, shown$after),
    stage = factor(rep(stages, each = nrow(shown)), stages)
  )
  title <- if (nrow(shown) < nrow(x)) paste("The largest", nrow(shown), "of", count_text(nrow(x)))
  ggplot2::ggplot(shown, ggplot2::aes(y = .data$at)) +
    ggplot2::geom_vline(xintercept = 0, linewidth = 0.3) +
    ggplot2::geom_vline(xintercept = c(-0.1, 0.1), linetype = "dotted", colour = "grey40") +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$before, xmax = .data$after),
      colour = ink[["light"]]
    ) +
    ggplot2::geom_point(
      ggplot2::aes(x = .data$gap, colour = .data$stage, shape = .data$stage), points,
      size = 2, fill = "white"
    ) +
    ggplot2::scale_colour_manual(title, values = unname(ink[c("mid", "dark")])) +
    ggplot2::scale_shape_manual(title, values = c(21, 19)) +
    ggplot2::scale_y_discrete(NULL, labels = shortened(shown$covariate)) +
    ggplot2::xlab("Treated less controls, in standard deviations")
}
