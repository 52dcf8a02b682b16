# Registered only once the package 'generics' is loaded, as it is by broom.

#' @exportS3Method generics::tidy
tidy.causalband_fit <- function(x, ...) { # nolint: object_name_linter.
  as.data.frame(predict_effect(x, ...))
}

#' @exportS3Method generics::tidy
tidy.causalband_calibration <- function(x, ...) { # nolint: object_name_linter.
  as.data.frame(summary(x, ...))
}

#' @exportS3Method generics::glance
glance.causalband_calibration <- function(x, ...) { # nolint: object_name_linter.
  arms <- summary(x, ...)
  data.frame(
    control_rows = sum(arms$rows[arms$arm == "control"]),
    treated_rows = sum(arms$rows[arms$arm == "treated"]),
    propensity_min = min(arms$propensity_min, na.rm = TRUE),
    propensity_max = max(arms$propensity_max, na.rm = TRUE)
  )
}

#' @exportS3Method generics::glance
glance.causalband_fit <- function(x, ...) { # nolint: object_name_linter.
  data.frame(
    nobs = x$study$rows, x$settings[c("resampling", "alpha", "seed")],
    glance.causalband_calibration(x, ...)
  )
}

#' @exportS3Method generics::tidy
tidy.causalband_models <- tidy.causalband_fit # nolint: object_name_linter.

#' @exportS3Method generics::glance
glance.causalband_models <- function(x, ...) { # nolint: object_name_linter.
  data.frame(
    nobs = x$study$rows, x$settings[c("resampling", "alpha")], glance.causalband_calibration(x, ...)
  )
}
