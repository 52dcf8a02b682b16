"""Scores a 100-million-row Parquet file with `causalband predict`, and prints its peak memory."""

import os
import sys
import tempfile
import time

import pyarrow as pa
import pyarrow.parquet as pq
import yardstick
from timing import output

import causalband as cb

GROUPS = 100

with tempfile.TemporaryDirectory() as folder:
    cb.conformalize(yardstick.make_units(2_000_000, 1)).save(f"{folder}/cal.arrow")
    group = pa.table(yardstick.make_units(1_000_000, 2))
    with pq.ParquetWriter(f"{folder}/units.parquet", group.schema, use_dictionary=False) as writer:
        for _ in range(GROUPS):
            writer.write_table(group)
    # Through a small process, since a child starts with its parent's peak.
    command = f"'{sys.executable}' -m causalband predict cal.arrow units.parquet -o out.parquet"
    measure = """import os, resource, sys
assert os.system(sys.argv[1]) == 0
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
    os.chdir(folder)
    started = time.perf_counter()
    peak = 1024 * int(output(sys.executable, "-c", measure, command))
    taken = time.perf_counter() - started
    assert pq.read_metadata("out.parquet").num_rows == GROUPS * len(group)
verdict = "met" if peak < 1e9 else "**missed**"
print(
    f"| `causalband predict`, 100 million rows of Parquet | {taken:.0f} s | | | | peak of "
    f"{peak / 1e9:.2f} GB | at most 1 GB: {verdict} |"
)
