# rJava is not imported in NAMESPACE, since loading it sets options and needs a working Java.

jvm <- new.env(parent = emptyenv())
jvm$rows_uncollected <- 0

.onLoad <- function(libname, pkgname) {
  jvm$loaded_in <- Sys.getpid()
}

java_remedy <- paste(
  "Install Java 17 or newer, point JAVA_HOME at it or unset JAVA_HOME,",
  "run `R CMD javareconf` on Linux or macOS, and restart R."
)

# Starts the JVM or joins a running one, once, and returns Java's account of itself.
ensure_java <- function() {
  if (identical(jvm$ready_in, Sys.getpid())) {
    return(jvm$about)
  }
  load_rjava()
  if (!get(".jniInitialized", asNamespace("rJava"))) {
    start_java()
  } else if (is_fork()) {
    # The JVM's threads do not survive a fork, and the child would hang waiting for them.
    java_error(
      "This process was forked (as by mclapply) after Java started, so Java cannot run in it. ",
      "Use a PSOCK cluster, such as parallel::makeCluster(), or future::multisession."
    )
  }
  jvm$started_in <- Sys.getpid()
  check_java_version()
  add_jar("causalband.jar")
  jvm$long <- rJava::.jlong(0)
  version <- unname(getNamespaceVersion("causalband"))
  jvm$about <- tryCatch(
    run_call("about", arguments = list(version = version))$notes,
    error = function(e) java_error(conditionMessage(e))
  )
  setHook(packageEvent("bartMachine", "onLoad"), load_vector_module)
  jvm$ready_in <- Sys.getpid()
  jvm$about
}

load_rjava <- function() {
  tryCatch(loadNamespace("rJava"), error = function(e) {
    java_error(
      "rJava could not load Java. It tried JAVA_HOME = '", Sys.getenv("JAVA_HOME"),
      "' and R's library path, and said: ", conditionMessage(e), "\n", java_remedy
    )
  })
}

is_fork <- function() {
  in_child <- isNamespaceLoaded("parallel") && get("isChild", asNamespace("parallel"))()
  (in_child || jvm$loaded_in != Sys.getpid()) && !identical(jvm$started_in, Sys.getpid())
}

start_java <- function() {
  own <- c(
    "-XX:+IgnoreUnrecognizedVMOptions",
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--enable-native-access=ALL-UNNAMED",
    "--sun-misc-unsafe-memory-access=allow",
    "-XX:MaxRAMPercentage=50",
    "-XX:-UsePerfData",
    # Reusing a small heap is quicker than touching new pages.
    "-XX:GCTimeRatio=2",
    if (offers_huge_pages()) "-XX:+UseTransparentHugePages",
    # Leaves Ctrl-C and other signals to R.
    "-Xrs"
  )
  user <- getOption("java.parameters")
  # rJava sets this small heap when the user has not chosen one.
  parameters <- c(own, if (!identical(user, "-Xmx512m")) user)
  tryCatch(rJava::.jinit(parameters = parameters), error = function(e) {
    java_error(
      "Java could not be started with JAVA_HOME = '", Sys.getenv("JAVA_HOME"),
      "' and java.parameters = ", quoted(user), ": ", conditionMessage(e), "\n", java_remedy
    )
  })
}

offers_huge_pages <- function(setting = "/sys/kernel/mm/transparent_hugepage/enabled") {
  file.exists(setting) && grepl("[madvise]", readLines(setting, 1), fixed = TRUE)
}

# To R's collector a calibration is a few bytes, so unused ones could fill Java's heap unnoticed.
# Collecting well before Call.isHeapFilling() would ask keeps that heap small, which is quicker.
collect_before <- function(rows) {
  ensure_java()
  jvm$rows_uncollected <- jvm$rows_uncollected + rows
  if (jvm$rows_uncollected >= 5e5) {
    jvm$rows_uncollected <- 0
    runtime <- rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime")
    bytes <- function(method) rJava::.jcall(runtime, "J", method)
    used <- bytes("totalMemory") - bytes("freeMemory")
    # A full collection is slow, so it waits until room is short.
    gc(FALSE, full = used + 100 * rows > bytes("maxMemory") / 2)
  }
}

java_property <- function(name) {
  rJava::.jcall("java/lang/System", "S", "getProperty", name)
}

check_java_version <- function(version = java_property("java.specification.version")) {
  if (as.numeric(version) < 17) {
    java_error(
      "R is using Java ", version, " from ", java_property("java.home"),
      ", which is too old. ", java_remedy
    )
  }
}

add_jar <- function(name) {
  jar <- system.file("java", name, package = "causalband")
  if (!nzchar(jar)) {
    java_error("The package has no ", name, ". Reinstall causalband.")
  }
  rJava::.jaddClassPath(jar)
}

# bartMachine 1.4 needs a start-up flag, and it is too late for that once we have started Java.
load_vector_module <- function(...) {
  rJava::.jcall("org/causalband/internal/JvmAccess", "Z", "loadModule", "jdk.incubator.vector")
}

# A Java reference does not survive saveRDS(); it comes back as a null pointer.
is_live <- function(handle) {
  !is.null(handle) && !rJava::is.jnull(handle)
}
