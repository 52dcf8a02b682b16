"""What R, Python and Java lend each other is released, and never too soon."""

from preludes import PYTHON, R


def test_unused_calibrations_do_not_fill_javas_heap(hosts):
    r = hosts.r(
        'options(java.parameters = "-Xmx256m")'
        + R
        + """
big <- prediction_frame(as.double(1:1e6), 0, 0.5, 0)
for (i in 1:40) job(cal <- conformalize(big))
save_calibration(conformalize(big[1:5e5, ]), "big.arrow")
for (i in 1:20) job(cal <- load_calibration("big.arrow"))
writeLines(format(job()))
"""
    )
    python = hosts.python(
        PYTHON
        + """
import numpy
big = frame | {"y": numpy.arange(1e6)}
for i in range(40):
    cycle = [cb.conformalize(big)]
    cycle.append(cycle)
    job(cycle[0])
print(job())
""",
        CAUSALBAND_JAVA_OPTIONS="-Xmx256m",
    )
    assert [r.stdout, python.stdout] == ["12.5\n"] * 2


def test_pythons_collector_is_paused_only_where_no_other_code_can_tell(hosts):
    done = hosts.python(
        PYTHON
        + """
import gc, threading
pauses, disable = [], gc.disable
job()
gc.disable = lambda: (pauses.append(1), disable())
def look():
    pauses.clear()
    job()
    print(bool(pauses), gc.isenabled())
look()
thread = threading.Thread(target=look)
thread.start()
thread.join()
disable()
look()
"""
    )
    assert done.stdout.splitlines() == ["True True", "False True", "False False"]


def test_lent_memory_outlives_a_call_whose_closing_is_cut_short(hosts):
    # A second signal can do that, and Java would go on writing to memory that was given back.
    python = hosts.python(
        PYTHON
        + """
import gc, weakref
from causalband._call import _Call
cal, close, rooms = cb.conformalize(frame), _Call.close, []
def watch(call):
    rooms.append(weakref.ref(call._room["lower"]))
    if len(rooms) == 2:
        raise TimeoutError
    close(call)
_Call.close = watch
for _ in range(2):
    try:
        job(cal)
    except TimeoutError:
        pass
    gc.collect()
    print(rooms[-1]() is not None)
"""
    )
    r = hosts.r(
        R
        + """
cal <- conformalize(frame)
for (cut in c(FALSE, TRUE)) {
  if (cut) assignInNamespace("close_call", function(call) stop("cut short"), "causalband")
  try(job(cal), silent = TRUE)
  gc()
  writeLines(format(.Call(causalband:::cb_open_exports) > 0))
}
"""
    )
    assert [python.stdout, r.stdout] == ["False\nTrue\n", "FALSE\nTRUE\n"]


def test_ten_thousand_calls_release_every_export_in_python(hosts):
    hosts.python(
        PYTHON
        + """
import gc, resource, pyarrow as pa
cal = cb.conformalize(frame)
def calls(count):
    for call in range(count):
        units = pa.table({"y": pa.repeat(1, 2000), "treated": pa.repeat(True, 2000),
                          "propensity": pa.repeat(0.5 + call % 2, 2000), "mu0": pa.repeat(0, 2000)})
        try:
            cal.predict_effect(units)
        except cb.InputError:
            assert call % 2
    del units
    gc.collect()
    return pa.total_allocated_bytes(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
early, late = calls(3000), calls(7000)
assert early[0] == late[0] < 1000, (early, late)
assert late[1] - early[1] < 60_000, (early, late)
""",
        CAUSALBAND_JAVA_OPTIONS="-Xmx48m",
    )


def test_ten_thousand_calls_release_every_export_in_r(hosts):
    hosts.r(
        'options(java.parameters = "-Xmx48m")'
        + R
        + """
cal <- conformalize(frame)
units <- lapply(c(0.5, 35), function(e) prediction_frame(1:2000, 1L, e, 0))
calls <- function(count) {
  for (call in seq_len(count)) {
    result <- try(predict_effect(cal, units[[1 + call %% 2]]), silent = TRUE)
    refused <- inherits(result, "try-error")
    stopifnot(refused == call %% 2, .Call(causalband:::cb_open_exports) == 0)
  }
  sum(gc()[, 2])
}
early <- calls(3000)
stopifnot(calls(7000) - early < 5)
"""
    )
