# The options that Java starts with, where this package is the one to start it.

start_java <- function() {
  own <- c(
    # Lets a Java that is too old start, so that it can be told so.
    "-XX:+IgnoreUnrecognizedVMOptions",
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--enable-native-access=ALL-UNNAMED",
    # Only for the versions that are known to take it. A Java that refused it would not start.
    if (coming_java_version() %in% 23:25) "--sun-misc-unsafe-memory-access=allow",
    "-XX:MaxRAMPercentage=50",
    "-XX:-UsePerfData",
    # Reusing a small heap is quicker than touching new pages.
    "-XX:GCTimeRatio=2",
    # Code that is being profiled is slow, so Java profiles only when its optimizer is free.
    "-XX:Tier3DelayOn=0",
    "-XX:Tier3DelayOff=0",
    if (offers_huge_pages()) "-XX:+UseTransparentHugePages",
    # Leaves Ctrl-C and other signals to R.
    "-Xrs"
  )
  shared <- scan(text = Sys.getenv("CAUSALBAND_JAVA_OPTIONS"), what = "", quiet = TRUE)
  user <- c(shared, chosen_parameters())
  tryCatch(rJava::.jinit(parameters = c(own, user)), error = function(e) {
    java_error(
      "Java could not be started with JAVA_HOME = '", Sys.getenv("JAVA_HOME"),
      "' and the options ", quoted(user), ": ", conditionMessage(e), "\n", java_remedy
    )
  })
}

# Before 1.0-13, rJava sets a small heap as it loads, if the user has set nothing. Where another
# package loaded it, only the value tells the two apart.
chosen_parameters <- function(rjava = utils::packageVersion("rJava")) {
  given <- getOption("java.parameters")
  if (rjava >= "1.0.13" || isTRUE(jvm$chose_parameters) || !identical(given, "-Xmx512m")) given
}

# The version of the Java that rJava has found but not yet started; NA if it cannot be told.
coming_java_version <- function() {
  paths <- Sys.getenv(c("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PATH"))
  servers <- grep("[/\\\\]server$", unlist(strsplit(paths, .Platform$path.sep)), value = TRUE)
  release <- file.path(dirname(dirname(servers)), "release")
  release <- release[file.exists(release)]
  lines <- if (length(release) > 0) readLines(release[1], warn = FALSE)
  stated <- grep("^JAVA_VERSION=\"[0-9]", lines, value = TRUE)
  as.integer(sub("[^0-9]*([0-9]+).*", "\\1", stated[1]))
}

offers_huge_pages <- function(setting = "/sys/kernel/mm/transparent_hugepage/enabled") {
  file.exists(setting) && grepl("[madvise]", readLines(setting, 1), fixed = TRUE)
}
