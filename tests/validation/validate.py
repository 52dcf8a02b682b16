"""Runs the papers' studies, and writes their tables and figures into docs/validation.md.

Usage: python validate.py DATA. Finished studies are kept in build/validation and not run again.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
KEPT = ROOT / "build" / "validation"
IN_R = (
    "lei_candes_3_6",
    "lei_candes_4_4",
    "lei_candes_4_5",
    "wang_li_yu_30",
    "wang_li_yu_100",
    "ppact_r",
    "ppact_halves",
    "wang_li_yu_30_forest",
    "average_peer",
)
IN_PYTHON = (
    "yin_table_2",
    "jin_coverage",
    "yin_fish",
    "jin_gamma_values",
    "jin_nlsm",
    "ppact_python",
    "lei_candes_robustness",
)
IN_JAVA = ("population_errors", "correlation_noise", "correlation_wrong", "worst_case")
OF_POPULATIONS = ("share_peer", "correlation_defaults")
OF_WORKFLOWS = ("propensity_python", "seeds_python", "out_of_bag_python", "reports")
OF_WORKFLOWS_IN_R = ("propensity_r", "seeds_r", "out_of_bag_r")
DATA_FILES = ("nlsm.csv", "nhanes_fish.csv", "ppact.csv")


def host(study):
    if study in IN_R:
        return ["Rscript", HERE / "studies.R"]
    if study in OF_WORKFLOWS_IN_R:
        return ["Rscript", HERE / "workflows.R"]
    if study in OF_WORKFLOWS:
        return [sys.executable, HERE / "workflows.py"]
    if study in IN_JAVA:
        return ["java", "-cp", java_path(), "org.causalband.validation.Studies"]
    return [sys.executable, HERE / ("population.py" if study in OF_POPULATIONS else "studies.py")]


def java_path():
    """The core with its tests' classes and libraries, as make validate has compiled them."""
    target = ROOT / "java" / "core" / "target"
    libraries = (target / "classpath").read_text()
    return os.pathsep.join([str(target / "classes"), str(target / "test-classes"), libraries])


def run(study, data):
    kept, draft = KEPT / f"{study}.csv", KEPT / f"{study}.draft"
    if not kept.exists():
        started = time.monotonic()
        subprocess.run(
            [*host(study), study, draft, data],
            check=True,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        )
        draft.replace(kept)
        print(f"{study}: {time.monotonic() - started:.0f} s", flush=True)
    values = pd.read_csv(kept)
    values[["setting", "measure"]] = values.quantity.str.split(" | ", regex=False, expand=True)
    return values


def main(data):
    if absent := [name for name in DATA_FILES if not (data / name).is_file()]:
        sys.exit(
            f"{data} lacks {absent}. Run make validate DATA=folder; docs/validation.md names the "
            "sources."
        )
    KEPT.mkdir(parents=True, exist_ok=True)
    studies = IN_R + IN_PYTHON + IN_JAVA + OF_POPULATIONS + OF_WORKFLOWS + OF_WORKFLOWS_IN_R
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pending = {study: pool.submit(run, study, data) for study in studies}
    import tables

    tables.write({study: future.result() for study, future in pending.items()}, ROOT / "docs")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else ".").resolve())
