library(testthat)
library(causalband)

test_check("causalband")
