# A program written against release 0.1.0. It prints each answer as a name and its values.
# Arguments: the folder of saved files, and `save` to write them. See make-fixtures.

library(causalband)
saved <- function(name) file.path(commandArgs(TRUE)[1], name)

people <- as.data.frame(simulate_lei_candes(206, 5, seed = 1))
people <- transform(
  people,
  y = y + 2 * x3, site = c("west", "north", "south")[1 + floor(3 * x4)], old = x5 > 0.5,
  grade = factor(ifelse(x2 > 0.5, "b", "a"), c("b", "a")), id = seq_along(y)
)
study <- people[1:200, ]
units <- people[201:206, c("x1", "x2", "site", "old", "grade")]
trial <- as.data.frame(simulate_wang_li_yu(44, seed = 2))
trial <- trial[ave(trial$y, trial$cluster, FUN = seq_along) <= 4, ]
clinics <- head(trial, -8)
members <- tail(trial, 8)[c("x1", "x2", "cluster")]

say <- function(name, table) {
  for (column in names(table)) {
    values <- table[[column]]
    values <- if (is.double(values)) sprintf("%.17g", values) else as.character(values)
    writeLines(paste(c(paste0(name, ": ", column), values), collapse = "\t"))
  }
}

# The user's own model. Its arithmetic is exact or in a fixed order, so its bits are the same on
# every machine, and it depends on the rows, the order of the columns, the levels and the seed.
trend <- function(x) {
  Reduce(`+`, lapply(seq_len(ncol(x)), function(j) x[, j] / j))
}
own <- learner(
  fit = function(x, y, target, quantiles, seed) {
    if (target == "probability") {
      return((sum(y) + 1) / (length(y) + 2))
    }
    levels <- if (target == "mean") 0.5 else quantiles
    sort(y - trend(x))[1 + floor(levels * length(y))] + seed %% 997 / 1e5 + runif(1) / 100
  },
  predict = function(model, x, target) {
    tilt <- trend(x)
    if (target == "probability") {
      return(model + (tilt / (1 + abs(tilt)) - 0.5) / 5)
    }
    outer(tilt, model, `+`)
  }
)

band <- function(..., formula = y ~ x1 + x2 + site + old + grade, data = study) {
  settings <- list(outcome_model = own, propensity_model = own, alpha = 0.3, seed = 7)
  settings[...names()] <- list(...)
  do.call(causal_band, c(list(formula, data, "treated"), settings))
}

by_clinic <- function(...) {
  band(formula = y ~ x1 + x2, data = clinics, propensity = 0.5, cluster = "cluster", ...)
}

fits <- function() {
  list(
    split = band(),
    terms = band(formula = y ~ I(x1^2) + x2 * old + factor(site)),
    groups = band(score = "mean", propensity = 0.4, group = "old", id = "id"),
    target = band(target = transform(study[1:90, ], x1 = x2)),
    binary = band(data = transform(study, y = x3 > 0.5)),
    `cv+` = band(resampling = "cv+", folds = 3),
    `jackknife+` = band(resampling = "jackknife+", data = study[1:30, ], propensity = 0.5),
    nested = band(new_units = "nested", train_share = 0.5, alpha = 0.5),
    `nested-inexact` = band(new_units = "nested-inexact"),
    clusters = by_clinic(train_share = 0.5),
    `whole clusters` = by_clinic(level = "cluster", train_share = 0.4),
    `pooled clusters` = by_clinic(level = "cluster", cluster_model = "members", train_share = 0.4),
    `rounded: linear` = band(outcome_model = learner_linear(), propensity_model = learner_linear()),
    `rounded: gbm` = band(outcome_model = learner_gbm(n.trees = 3), propensity = 0.4)
  )
}

# These are only saved. The default models of a new fit may improve.
kept_fits <- function() {
  ridge <- learner_sklearn("sklearn.linear_model.Ridge", alpha = 2, python = "python3")
  list(
    `rounded: scikit-learn` = band(outcome_model = ridge, score = "mean", propensity = 0.4),
    `rounded: default models` = causal_band(
      y ~ x1 + x2 + site, study[1:140, ], "treated",
      alpha = 0.4, seed = 7
    )
  )
}

ask_fits <- function(prefix, fits) {
  for (name in names(fits)) {
    fit <- fits[[name]]
    at <- paste0(prefix, ", ", name)
    say(paste0(at, ", split"), fit["split"])
    say(paste0(at, ", new units"), predict_effect(fit, if (grepl("clus", name)) members else units))
    say(paste0(at, ", own rows"), predict_effect(fit))
    if (name != "binary") say(paste0(at, ", own rows"), gamma_values(fit))
  }
  say(paste0(prefix, ", benchmark"), benchmark_gamma(fits$split, c("x1", "site")))
}

frame <- function(rows) {
  ends <- function(mean) cbind(mean - 1, mean + 1)
  prediction_frame(rows$y, rows$treated, rows$propensity, ends(rows$x1), ends(2 * rows$x2))
}

ask_calibration <- function(name, cal) {
  seen <- frame(people[201:206, ])
  kinds <- list(observed = seen, new = seen[setdiff(names(seen), c("y", "treated"))])
  for (kind in names(kinds)) {
    for (method in c("marginal", "sharp")) {
      rows <- kinds[[kind]]
      at <- function(call) paste(name, kind, method, call, sep = ", ")
      say(at("effect"), predict_effect(cal, rows, 1:2 / 5, 1:2, "both", method, min_alpha = TRUE))
      say(at("outcome"), predict_outcome(cal, rows, 0, "treated", 0.2, 1.5, "upper", method))
      say(at("gamma"), gamma_values(cal, rows, "either", 0.1, 0.6, method))
      say(at("p"), p_values(cal, rows, "negative", 1, 1.2, method))
      say(at("curve"), sensitivity_curve(cal, rows, 1:2, 0.4, "both", method))
    }
  }
  set.seed(1)
  say(paste0(name, ", selection"), select_units(cal, frame(people[161:206, ]), 0.5))
}

save_all <- function() {
  saveRDS(conformalize(frame(study)), saved("calibration.rds"), compress = "xz")
  kept <- c(fits(), kept_fits())
  saveRDS(kept, saved("fits-before-cross-fitting.rds"), compress = "xz")
  ask_fits("", kept)
  saveRDS(kept, saved("fits-after-cross-fitting.rds"), compress = "xz")
}

ask_all <- function() {
  ask_calibration("new calibration", conformalize(frame(study)))
  ask_calibration("calibration file", load_calibration(saved("calibration.arrow")))
  ask_calibration("saved calibration", readRDS(saved("calibration.rds")))
  ask_fits("new fit", fits())
  for (stage in c("before", "after")) {
    kept <- readRDS(saved(paste0("fits-", stage, "-cross-fitting.rds")))
    ask_fits(paste("saved", stage, "cross-fitting"), kept)
  }
  set.seed(1)
  say("a seed from R's generator", predict_effect(band(seed = NULL), units))
  say("threshold", list(plain = weighted_threshold(study$y, study$x1, c(0.5, 9, 99), 0.2)))
}

suppressWarnings(if ("save" %in% commandArgs(TRUE)[-1]) save_all() else ask_all())
