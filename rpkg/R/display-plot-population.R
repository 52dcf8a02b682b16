# An average effect or a share: against gamma, or by group if there is one gamma.
plot_population <- function(x, benchmarks) {
  share <- !is.null(x[["at_least"]])
  if (share) x[c("lower", "upper")] <- x[c("at_least", "at_most")]
  x$group <- x[["group"]] %||% "All"
  x <- x[is.finite(x$lower) & is.finite(x$upper), ]
  if (nrow(x) == 0) {
    return(ggplot2::ggplot() + ggplot2::ggtitle("Every interval is unbounded."))
  }
  layers <- if (length(unique(x$gamma)) == 1) {
    by_group_layers(x, share)
  } else {
    by_gamma_layers(x, share, strongest(benchmarks))
  }
  ggplot2::ggplot(x) +
    layers +
    ggplot2::geom_hline(yintercept = 0, linewidth = 0.3) +
    if (share) share_axis("Bounds on the share affected") else ggplot2::ylab("Average effect")
}

by_group_layers <- function(x, share) {
  list(
    ggplot2::geom_linerange(
      ggplot2::aes(.data$group, ymin = .data$lower, ymax = .data$upper),
      colour = ink[["dark"]], linewidth = 1.1
    ),
    if (!share) {
      ggplot2::geom_point(
        ggplot2::aes(.data$group, .data$estimate),
        colour = ink[["dark"]], size = 2.5
      )
    },
    ggplot2::scale_x_discrete(bquote("At" ~ Gamma == .(x$gamma[1])), labels = shortened)
  )
}

by_gamma_layers <- function(x, share, marks) {
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(.data$gamma, ymin = .data$lower, ymax = .data$upper),
      colour = ink[["dark"]], fill = ink[["dark"]], alpha = 0.12
    ),
    if (!share) ggplot2::geom_point(ggplot2::aes(1, .data$estimate), colour = ink[["dark"]]),
    benchmark_layers(marks),
    ggplot2::scale_x_log10(
      gamma_axis,
      breaks = gamma_breaks(max(x$gamma, marks$q90)), labels = as.character
    ),
    if (length(unique(x$group)) > 1) {
      ggplot2::facet_wrap("group", labeller = ggplot2::as_labeller(shortened))
    }
  )
}
