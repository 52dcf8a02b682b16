# One call into Java: lend it columns, answer its tasks, fetch its reply.

# How long Java is waited for before R looks for Ctrl-C.
poll_milliseconds <- 100L

java_call <- function(operation, target = NULL, arguments = list(), tables = list(),
                      host = NULL, quiet = FALSE) {
  ensure_java()
  reply <- run_call(operation, target, arguments, tables, host)
  for (message in if (!quiet) reply$notes$warning) warn(message)
  reply
}

run_call <- function(operation, target = NULL, arguments = list(), tables = list(), host = NULL) {
  force(target)
  call <- new.env(parent = emptyenv())
  call$java <- rJava::.jnew("org/causalband/bridge/Call", operation, 1L)
  call$lent <- list()
  on.exit(suspendInterrupts(close_call(call)))
  # Java may still write to what is lent. If closing is cut short, a leak is the lesser harm.
  jvm$unclosed <- c(jvm$unclosed, call)
  if (!is.null(target)) {
    rJava::.jcall(call$java, "V", "target", rJava::.jcast(target, "java/lang/Object"))
  }
  set_arguments(call, arguments)
  for (name in names(tables)) lend(call, name, tables[[name]])
  state <- drive(call, host)
  reply <- read_reply(call)
  switch(state,
    done = reply,
    refused = input_error(reply$notes$message, code = reply$notes$code),
    java_error(reply$notes$message)
  )
}

drive <- function(call, host) {
  repeat {
    state <- rJava::.jcall(call$java, "S", "await", poll_milliseconds)
    if (state == "task") {
      answer(call, lend_predictions(call, host))
    } else if (state == "room") {
      answer(call, make_room(call))
    } else if (state == "running") {
      Sys.sleep(0)
    } else {
      return(state)
    }
  }
}

close_call <- function(call) {
  rJava::.jcall(call$java, "V", "close")
  for (name in names(call$lent)) release(call, name)
  jvm$unclosed <- jvm$unclosed[!vapply(jvm$unclosed, identical, TRUE, call)]
}

set_arguments <- function(call, arguments) {
  if (sum(nzchar(names(arguments))) < length(arguments)) {
    input_error("This call was given an argument without a name. Name it, or leave it out.")
  }
  arguments <- without_nulls(arguments)
  for (name in names(arguments)) {
    value <- arguments[[name]]
    if (is.numeric(value) || is.logical(value)) {
      rJava::.jcall(call$java, "V", "numbers", name, rJava::.jarray(as.double(value)))
    } else {
      rJava::.jcall(call$java, "V", "texts", name, rJava::.jarray(enc2utf8(paste(value))))
    }
  }
}

lend <- function(call, name, source, export = export_column) {
  release(call, name)
  rJava::.jcall(call$java, "V", "table", name, as.integer(source$rows))
  for (column in names(source$columns)) {
    lent <- export(column, source$columns[[column]])
    call$lent[[name]] <- c(call$lent[[name]], list(lent))
    rJava::.jcall(call$java, "V", "column", name, column, as_long(lent[[2]]), as_long(lent[[3]]))
  }
}

# Making each with .jlong() would take a third of a small call's time.
as_long <- function(value) replace(jvm$long, 1, value)

release <- function(call, name) {
  for (lent in call$lent[[name]]) .Call(cb_release, lent)
  call$lent[[name]] <- NULL
}

lend_predictions <- function(call, host) {
  predicted <- host(read_reply(call))
  columns <- lapply(seq_len(ncol(predicted)), function(output) predicted[, output])
  lend(call, "answer", new_source(stats::setNames(columns, seq_along(columns))))
}

# Allocates the result's columns that Java writes as it goes.
make_room <- function(call) {
  asked <- read_notes(call)
  types <- c(rep("double", length(asked$numbers)), "raw")
  call$room <- lapply(types, function(type) .Call(cb_allocate, type, as.numeric(asked$rows)))
  names(call$room) <- c(asked$numbers, asked$codes)
  lend(call, "room", new_source(call$room), function(name, values) export_blank(values))
}

export_blank <- function(values) .Call(cb_export, values, NULL, FALSE)

answer <- function(call, work) {
  failure <- tryCatch(
    {
      force(work)
      ""
    },
    causalband_stale_model = function(e) NULL,
    error = function(e) if (nzchar(conditionMessage(e))) conditionMessage(e) else "an error"
  )
  if (is.null(failure)) {
    rJava::.jcall(call$java, "V", "answerStale")
  } else {
    rJava::.jcall(call$java, "V", "answer", failure)
  }
}

read_notes <- function(call) {
  notes <- matrix(rJava::.jcall(call$java, "[S", "notes"), nrow = 2)
  split(notes[2, ], notes[1, ])
}

read_reply <- function(call) {
  outputs <- matrix(rJava::.jcall(call$java, "[S", "outputs"), nrow = 4)
  tables <- list()
  for (i in seq_len(ncol(outputs))) {
    written <- if (outputs[1, i] == "result") call$room[[outputs[2, i]]]
    values <- written %||% fetch(call, i - 1L, outputs[3, i], as.numeric(outputs[4, i]))
    column <- list(decode(call, i - 1L, outputs[3, i], values))
    tables[[outputs[1, i]]] <- c(tables[[outputs[1, i]]], stats::setNames(column, outputs[2, i]))
  }
  list(
    notes = read_notes(call),
    tables = tables,
    handle = rJava::.jcall(call$java, "Ljava/lang/Object;", "handle")
  )
}

fetch <- function(call, output, type, size) {
  values <- .Call(cb_allocate, if (type == "number") "double" else "integer", size)
  lent <- export_blank(values)
  on.exit(.Call(cb_release, lent))
  rJava::.jcall(call$java, "V", "fill", output, as_long(lent[[2]]), as_long(lent[[3]]))
  values
}

decode <- function(call, output, type, values) {
  switch(type,
    text = .Call(cb_decode, values, rJava::.jcall(call$java, "[S", "levels", output)),
    logical = as.logical(values),
    values
  )
}
