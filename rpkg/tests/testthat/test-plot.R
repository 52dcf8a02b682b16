skip_if_not_installed("ggplot2")

fit <- fit_linear_band()
quietly <- function(result) suppressWarnings(result, "causalband_warning")

test_that("unbounded ends are drawn as arrows beyond every finite end", {
  found <- quietly(predict_effect(fit, draw_study(20, 4), gamma = 2.4))
  expect_setequal(found$status, c("ok", "unbounded"))
  drawn <- plot(found)
  expect_identical(nrow(ggplot2::layer_data(drawn, 1)), 20L)
  arrows <- ggplot2::layer_data(drawn, 4)
  expect_identical(nrow(arrows), sum(found$status == "unbounded"))
  expect_gt(min(arrows$y), max(found$upper[found$status == "ok"]))
})

test_that("every plot draws without a warning", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  gammas <- gamma_values(fit)
  effects <- predict_effect(fit)
  plots <- list(
    plot(fit), plot(effects), plot(effects[1, ], members = effects[2:9, ]),
    plot(quietly(predict_effect(fit, gamma = 1:4)), unit = 3),
    plot(gammas, benchmarks = benchmark_gamma(fit)), plot(gammas, covariate = draw_study()$site),
    plot(sensitivity_curve(fit, alpha = c(0.1, 0.2)))
  )
  for (drawn in plots) expect_silent(print(drawn))
  expect_equal(ggplot2::layer_data(plot(gammas), 2)$y[1], mean(gammas$significant))
  expect_refused(plot(predict_effect(fit, alpha = c(0.1, 0.2))), "one alpha")
})

test_that("a report is one page with its figures, and labels stay text", {
  path <- tempfile(fileext = ".html")
  report(fit, path, outcome = "<b>pain</b> \u00e9")
  page <- readLines(path, encoding = "UTF-8")
  expect_length(grep("data:image/png;base64", page), 6)
  expect_match(page, "&lt;b&gt;pain&lt;/b&gt; \u00e9", all = FALSE, fixed = TRUE)
  expect_false(any(grepl("<b>|https?://", page)))
})

test_that("long names keep the legend inside the plot", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  marks <- data.frame(covariate = strrep(c("weight ", "age\n", "x"), 30), q90 = c(2, 1.5, 1.2))
  parts <- ggplot2::ggplotGrob(plot(gamma_values(fit), benchmarks = marks))
  legend <- parts$grobs[[grep("^guide-box(-top)?$", parts$layout$name)]]
  expect_lt(grid::convertWidth(sum(legend$widths), "in", TRUE), 4.8)
})
