# The studies that run in R. Usage: Rscript studies.R STUDY OUT DATA
# Each writes one value of each quantity for each run.

library(causalband)

quiet <- function(result) suppressWarnings(result, "causalband_warning")
forest <- function(...) learner_ranger(num.trees = 200, num.threads = 1, ...)
covered <- function(found, truth, ...) evaluate(found, truth, ...)$coverage[1]
width <- function(found) mean(found$upper - found$lower)
named <- function(prefix, ...) setNames(c(...), paste(prefix, names(c(...)), sep = " | "))
runs <- function(count, one) unlist(lapply(seq_len(count), function(run) quiet(one(run))))

# A linear model and a forest, weighted by held-out loss as Wang, Li and Yu's SuperLearner is.
# The forest has the settings of SuperLearner's, and fewer trees.
ensemble <- list(
  learner_linear(),
  learner_ranger(num.trees = 100, num.threads = 1, min.node.size = 5, mtry = \(p) max(1, p %/% 3))
)

lei_candes_3_6 <- function(data) {
  scenarios <- expand.grid(d = c(10, 100), rho = c(0, 0.9), hetero = c(FALSE, TRUE))
  unlist(Map(function(d, rho, hetero) {
    noise <- if (hetero) "heteroscedastic" else "homoscedastic"
    runs(20, function(run) {
      study <- simulate_lei_candes(1000, d, rho, hetero, seed = run)
      new <- simulate_lei_candes(2000, d, rho, hetero, seed = -run)
      fit <- causal_band(
        reformulate(paste0("x", 1:d), "y"), study, "treated",
        outcome_model = forest(), propensity_model = learner_gbm(), alpha = 0.05, seed = run
      )
      found <- predict_outcome(fit, new, arm = 1)
      deciles <- evaluate(found, new$y1, by = ceiling(rank(-new$x1) / 200))$coverage[-1]
      named(
        paste0(noise, ", d ", d, ", rho ", rho),
        coverage = covered(found, new$y1), length = median(found$upper - found$lower),
        if (hetero) setNames(deciles, paste("decile", 1:10))
      )
    })
  }, scenarios$d, scenarios$rho, scenarios$hetero))
}

read_nlsm <- function(data) {
  read.csv(file.path(data, "nlsm.csv"))[-1]
}

# Outcomes and treatments made up on the real covariates, as in section 4.4.
nlsm_world <- function(nlsm) {
  set.seed(1)
  first <- sample(nrow(nlsm), 2079)
  x <- nlsm[-first, -(1:2)]
  grow <- function(rows, y, ...) ranger::ranger(x = nlsm[rows, -(1:2)], y = y[rows], ...)
  arms <- lapply(0:1, function(arm) {
    grow(first[nlsm$Z[first] == arm], nlsm$Y, quantreg = TRUE, num.threads = 1)
  })
  spread <- sapply(arms, function(model) {
    predict(model, x, type = "quantiles", quantiles = c(0.25, 0.75))$predictions %*% c(-0.5, 0.5)
  })
  mean0 <- predict(arms[[1]], x)$predictions
  effect <- predict(arms[[2]], x)$predictions - mean0
  propensity <- pmin(0.9, pmax(0.1, predict(grow(first, nlsm$Z), x)$predictions))
  function(n) {
    i <- sample(nrow(x), n, replace = TRUE)
    y0 <- mean0[i] + spread[i, 1] * rnorm(n)
    y1 <- mean0[i] + effect[i] + spread[i, 2] * rnorm(n)
    z <- rbinom(n, 1, propensity[i])
    list(study = cbind(x[i, ], Z = z, Y = ifelse(z == 1, y1, y0)), x = x[i, ], effect = y1 - y0)
  }
}

lei_candes_4_4 <- function(data) {
  draw <- nlsm_world(read_nlsm(data))
  unlist(lapply(c(1000, 6000), function(n) {
    runs(8, function(run) {
      study <- draw(n)$study
      new <- draw(2000)
      unlist(lapply(c("bonferroni", "nested", "nested-inexact"), function(way) {
        fit <- causal_band(
          Y ~ ., study, "Z",
          outcome_model = forest(), propensity_model = learner_gbm(), alpha = 0.05,
          new_units = way, seed = run
        )
        found <- evaluate(predict_effect(fit, new$x), new$effect)
        named(
          paste0(way, ", n ", n),
          coverage = found$coverage, length = found$median_width, unbounded = found$unbounded
        )
      }))
    })
  }))
}

lei_candes_4_5 <- function(data) {
  nlsm <- read_nlsm(data)
  runs(3, function(run) {
    set.seed(run)
    half <- sample(nrow(nlsm), nrow(nlsm) / 2)
    unlist(lapply(c(0.1, 0.2, 0.3, 0.4, 0.5), function(alpha) {
      fit <- causal_band(
        Y ~ ., nlsm[half, ], "Z",
        outcome_model = forest(), propensity_model = learner_gbm(), alpha = alpha,
        new_units = "nested-inexact", seed = run
      )
      found <- sensitivity_curve(fit, nlsm[-half, -(1:2)], gamma = 1)
      named(paste("alpha", alpha), positive = found$positive, negative = found$negative)
    }))
  })
}

# Their alpha is for each arm, and their nested method spends a further 0.5 on its second stage.
wang_li_yu <- function(clusters, count, calibration_size, nested, model = ensemble) {
  runs(count, function(run) {
    seed <- 100 * run
    repeat {
      trial <- simulate_wang_li_yu(clusters, seed = seed)
      if (min(table(unique(trial[c("cluster", "treated")])$treated)) > calibration_size + 1) break
      seed <- seed + 1
    }
    new <- transform(simulate_wang_li_yu(200, seed = -run), cluster = -cluster)
    covariates <- new[c("cluster", "size", "r1", "r2", "x1", "x2")]
    unlist(lapply(c("cluster", "unit"), function(level) {
      band <- function(...) {
        causal_band(
          y ~ size + r1 + r2 + x1 + x2, trial, "treated", 0.5, "cluster",
          outcome_model = model, score = "mean", level = level, seed = run, ...
        )
      }
      fit <- band(calibration_size = calibration_size)
      found <- list(O = predict_effect(fit, new), "B-direct" = predict_effect(fit, covariates, 0.2))
      if (nested) {
        fit <- band(calibration_size = 10, new_units = "nested", nested_share = 1 / 6, alpha = 0.6)
        found$`B-nested` <- predict_effect(fit, covariates)
      }
      whole <- level == "cluster"
      truth <- if (whole) tapply(new$y1 - new$y0, -new$cluster, mean) else new$y1 - new$y0
      unlist(lapply(names(found), function(way) {
        named(
          paste0(way, ", ", if (whole) "clusters" else "people"),
          coverage = covered(found[[way]], truth, cluster = if (!whole) new$cluster),
          length = width(found[[way]])
        )
      }))
    }))
  })
}

wang_li_yu_30 <- function(data) wang_li_yu(30, 100, 10, nested = FALSE)
wang_li_yu_30_forest <- function(data) wang_li_yu(30, 100, 10, nested = FALSE, model = forest())
wang_li_yu_100 <- function(data) wang_li_yu(100, 40, 19, nested = TRUE)

ppact_r <- function(data, ...) {
  ppact <- read.csv(file.path(data, "ppact.csv"))
  runs(100, function(run) {
    set.seed(run)
    test <- ppact$CLUST %in% sample(unique(ppact$CLUST), 20)
    unlist(lapply(c("cluster", "unit"), function(level) {
      fit <- causal_band(
        PEGS ~ . - n, ppact[!test, ], "INTERVENTION", 0.5, "CLUST",
        outcome_model = ensemble, score = "mean", level = level, seed = run, ...
      )
      unlist(lapply(c(0.1, 0.2), function(alpha) {
        found <- predict_effect(fit, ppact[test, ], alpha)
        named(
          paste0(if (level == "unit") "people" else "clusters", ", alpha ", alpha),
          length = width(found), negative = mean(found$upper < 0)
        )
      }))
    }))
  })
}

ppact_halves <- function(data) ppact_r(data, train_share = 0.5)

# The same out-of-bag predictions go to both, and each forms its own estimate and interval.
average_peer <- function(data) {
  fish <- read.csv(file.path(data, "nhanes_fish.csv"))
  nlsm <- read.csv(file.path(data, "nlsm.csv"))
  studies <- list(
    NHEFS = list(x = nhefs[-1], y = "weight_change", treated = "quit"),
    fish = list(
      x = transform(fish, fish_level = fish_level == "high"),
      y = "log2_mercury", treated = "fish_level"
    ),
    NLSM = list(x = nlsm[-1], y = "Y", treated = "Z")
  )
  unlist(unname(Map(function(name, study) {
    y <- study$x[[study$y]]
    treated <- as.numeric(study$x[[study$treated]])
    x <- model.matrix(~ . - 1, study$x[!names(study$x) %in% c(study$y, study$treated)])
    runs(3, function(run) {
      forest <- grf::causal_forest(x, y, treated, num.trees = 500, num.threads = 1, seed = run)
      effect <- predict(forest)$predictions
      control <- forest$Y.hat - forest$W.hat * effect
      frame <- prediction_frame(y, treated, forest$W.hat, control, control + effect)
      unlist(lapply(c("all", "treated"), function(population) {
        ours <- average_effect(frame, population = population)
        theirs <- grf::average_treatment_effect(forest, population)
        named(
          paste0(name, ", ", population),
          estimate = ours$estimate, grf = theirs[["estimate"]],
          width = width(ours), "grf's width" = 2 * qnorm(0.975) * theirs[["std.err"]]
        )
      }))
    })
  }, names(studies), studies)))
}

arguments <- commandArgs(trailingOnly = TRUE)
values <- get(arguments[1])(arguments[3])
write.csv(data.frame(quantity = names(values), value = values), arguments[2], row.names = FALSE)
