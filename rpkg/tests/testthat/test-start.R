test_that("a heap of 512 MB is the user's own where rJava sets none", {
  before <- options(java.parameters = "-Xmx512m")
  on.exit(options(before))
  expect_identical(chosen_parameters(numeric_version("1.0-13")), "-Xmx512m")
})

test_that("Java's version is read before it starts", {
  home <- tempfile()
  dir.create(file.path(home, "lib", "server"), recursive = TRUE)
  before <- Sys.getenv("LD_LIBRARY_PATH")
  on.exit(Sys.setenv(LD_LIBRARY_PATH = before))
  Sys.setenv(LD_LIBRARY_PATH = file.path(home, "lib", "server"))
  writeLines(c('IMPLEMENTOR="A 1"', 'JAVA_VERSION="31.0.2"'), file.path(home, "release"))
  expect_identical(coming_java_version(), 31L)
  writeLines("", file.path(home, "release"))
  expect_identical(coming_java_version(), NA_integer_)
})

test_that("a Java that is too old is named", {
  ensure_java()
  expect_error(check_java_version("1.8"), "Java 1.8.*too old", class = "causalband_java_error")
})
