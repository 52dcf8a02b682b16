# rJava is not imported in NAMESPACE, since loading it sets options and needs a working Java.

jvm <- new.env(parent = emptyenv())
jvm$rows_uncollected <- 0

.onLoad <- function(libname, pkgname) {
  jvm$loaded_in <- Sys.getpid()
  setHook(packageEvent("bartMachine", "onLoad"), load_vector_module)
  if (isNamespaceLoaded("bartMachine")) load_vector_module()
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
  jvm$ready_in <- Sys.getpid()
  jvm$about
}

load_rjava <- function() {
  if (!isNamespaceLoaded("rJava")) jvm$chose_parameters <- !is.null(getOption("java.parameters"))
  tryCatch(loadNamespace("rJava"), error = function(e) {
    java_error(
      "rJava could not load Java. It tried JAVA_HOME = '", Sys.getenv("JAVA_HOME"),
      "' and R's library path, and said: ", conditionMessage(e), "\n", java_remedy
    )
  })
}

is_fork <- function() {
  !identical(jvm$started_in, Sys.getpid()) && (jvm$loaded_in != Sys.getpid() || lost_threads())
}

# For a fork from before this package was loaded. A JVM has a dozen threads, and a fork keeps one.
lost_threads <- function() {
  threads <- if (Sys.info()[["sysname"]] == "Darwin") {
    system2("ps", c("-M", "-p", Sys.getpid()), stdout = TRUE)[-1]
  } else {
    dir("/proc/self/task")
  }
  length(threads) %in% 1:4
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
  accented <- any(charToRaw(jar) > as.raw(127))
  if (accented && java_property("sun.jnu.encoding") %in% c("ANSI_X3.4-1968", "US-ASCII")) {
    java_error(
      "Java cannot read '", jar, "' in an ASCII locale. Start R with LC_ALL set to a UTF-8 ",
      "locale, or install causalband under a path without accents."
    )
  }
  rJava::.jaddClassPath(jar)
}

# bartMachine 1.4 needs a start-up flag, and it is too late for that once Java has started. This
# runs while a package loads, where a failure would be obscure; bartMachine then reports its own.
load_vector_module <- function(...) {
  tryCatch(
    {
      if (!is_fork()) {
        add_jar("causalband.jar")
        access <- "org/causalband/internal/JvmAccess"
        rJava::.jcall(access, "Z", "loadModule", "jdk.incubator.vector")
      }
    },
    error = function(e) FALSE
  )
}

# A Java reference does not survive saveRDS(); it comes back as a null pointer.
is_live <- function(handle) {
  !is.null(handle) && !rJava::is.jnull(handle)
}
