# Studies of the default models. Usage: Rscript workflows.R STUDY OUT DATA
# Each writes one value of each quantity for each run. workflows.py has the same designs.

library(causalband)

named <- function(prefix, ...) setNames(c(...), paste(prefix, names(c(...)), sep = " | "))
each <- function(values, one) unlist(lapply(values, one))
holds_zero <- function(found) found$lower <= 0 & found$upper >= 0

scores <- list(
  "ten weak confounders" = function(x) rowSums(x) / sqrt(10),
  "a square" = function(x) (x[, 1]^2 - 1) / 1.4,
  "an interaction" = function(x) 2.3 * (x[, 1] > 0 & x[, 2] > 0) - 0.6,
  "no confounding" = function(x) x[, 1]
)

confounded <- function(design, rows) {
  x <- matrix(rnorm(10 * rows), rows)
  s <- pmin(pmax(scores[[design]](x), -2.5), 2.5)
  chance <- if (design == "no confounding") 0.4 else plogis(1.5 * s)
  data.frame(x, y = x[, 3] + exp(s / 2) * rnorm(rows), t = runif(rows) < chance)
}

propensity_r <- function(data) {
  each(names(scores), function(design) {
    each(1:40, function(run) {
      set.seed(run)
      raised <- new.env()
      fit <- withCallingHandlers(
        causal_band(
          y ~ ., confounded(design, 1500), "t",
          outcome_model = learner_linear(), score = "mean", seed = run
        ),
        causalband_warning = function(w) raised$warning <- w
      )
      new <- confounded(design, 3000)
      found <- predict_effect(fit, new)
      named(
        design,
        treated = mean(holds_zero(found)[new$t]), controls = mean(holds_zero(found)[!new$t]),
        unbounded = mean(found$status == "unbounded"), warned = length(raised)
      )
    })
  })
}

seeds_r <- function(data) {
  fish <- read.csv(file.path(data, "nhanes_fish.csv"))
  studies <- list(
    NHEFS = list(weight_change ~ . - id, causalband::nhefs, "quit"),
    fish = list(log2_mercury ~ ., fish, "fish_level", treated_level = "high"),
    lalonde = list(re78 ~ ., MatchIt::lalonde, "treat")
  )
  each(names(studies), function(name) {
    each(c("split", "out-of-bag"), function(way) {
      found <- lapply(seq_len(if (way == "split") 4 else 6), function(seed) {
        predict_effect(do.call(causal_band, c(studies[[name]], resampling = way, seed = seed)))
      })
      agreement <- combn(lapply(found, Negate(holds_zero)), 2, function(pair) {
        sum(pair[[1]] & pair[[2]]) / sum(pair[[1]] | pair[[2]])
      })
      setting <- paste0(name, ", ", way)
      c(
        each(found, function(one) named(setting, unbounded = mean(one$status == "unbounded"))),
        each(agreement, function(share) named(setting, agreement = share))
      )
    })
  })
}

out_of_bag_r <- function(data) {
  each(c("a small arm", "uneven noise"), function(design) {
    each(1:40, function(run) {
      set.seed(run)
      x <- matrix(rnorm(3000), 600)
      t <- runif(600) < plogis(x[, 1] / 2 - 2 * (design == "a small arm"))
      spread <- exp(x[, 1] / 2 * (design == "uneven noise"))
      y0 <- x[, 1] + x[, 2] + spread * rnorm(600)
      y1 <- 1 + 2 * x[, 2] + spread * rnorm(600)
      study <- data.frame(x, t, y = ifelse(t, y1, y0))
      found <- predict_effect(causal_band(y ~ ., study, "t", resampling = "out-of-bag", seed = run))
      covered <- found$lower <= y1 - y0 & y1 - y0 <= found$upper
      named(
        design,
        treated = mean(covered[t]), controls = mean(covered[!t]),
        "median length" = median(found$upper - found$lower)
      )
    })
  })
}

arguments <- commandArgs(trailingOnly = TRUE)
values <- suppressWarnings(get(arguments[1])(arguments[3]), "causalband_warning")
write.csv(data.frame(quantity = names(values), value = values), arguments[2], row.names = FALSE)
