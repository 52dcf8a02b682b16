"""Real PySpark with two executor processes on loopback, reached directly and by Spark Connect."""

import sys
from pathlib import Path

import pyspark

SCRIPT = """
import datetime, decimal, os, pathlib, socket
import pandas as pd, pytest
from pyspark import TaskContext
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession
from pyspark.sql.connect.session import SparkSession as ConnectSession
from sklearn.linear_model import LinearRegression
import causalband as cb
import causalband.spark

with socket.create_server(("127.0.0.1", 0)) as free:
    port = free.getsockname()[1]
spark = (
    SparkSession.builder.master("local-cluster[2,1,1024]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.ui.enabled", "false")
    .config("spark.scheduler.minRegisteredResourcesRatio", 1)
    .config("spark.cores.max", 2)
    .config("spark.sql.execution.arrow.maxRecordsPerBatch", 700)
    .config("spark.python.worker.faulthandler.enabled", "true")
    .config("spark.plugins", "org.apache.spark.sql.connect.SparkConnectPlugin")
    .config("spark.connect.grpc.binding.address", "127.0.0.1")
    .config("spark.connect.grpc.binding.port", port)
    .getOrCreate()
)
study = cb.simulate_lei_candes(12_000, 2, seed=1)
study = study.assign(mu0=0.0, mu1=4 * study.x1 * study.x2, id=range(12_000))
cal, units = cb.conformalize(study[:4000]), study[4000:].reset_index(drop=True)
folder = pathlib.Path.cwd()
units.to_parquet(folder / "units.parquet")
table = spark.read.parquet(str(folder / "units.parquet")).repartition(6)

def fail_once(batches):
    task = TaskContext.get()
    (folder / f"executor-{os.getppid()}").touch()
    (folder / f"attempt-{task.attemptNumber()}").touch()
    for batch in batches:
        yield batch
        if task.partitionId() == 2 and task.attemptNumber() == 0:
            raise RuntimeError("a failure that is planned")

def check(found, expected):
    found = found.toArrow().sort_by("id")
    for name in expected:
        assert found[name].to_pylist() == expected[name].tolist(), name

scored = cb.spark.predict_effect(cal, table, gamma=2, method="sharp")
assert "Each interval" in scored.schema["status"].metadata["guarantee"]
retried = scored.mapInArrow(fail_once, scored.schema)
check(retried, cal.predict_effect(units, gamma=2, method="sharp"))
check(cb.spark.p_values(cal, table, keep=["id"]), cal.p_values(units))
check(cb.spark.predict_outcome(cal, table, arm=0), cal.predict_outcome(units, arm=0))

band = cb.CausalBand(LinearRegression(), score="mean", random_state=1)
band.fit(study[["x1"]][:4000], study.y[:4000], study.treated[:4000], 0.4)
found = cb.spark.gamma_values(band, table, columns={"y": "y", "treated": "treated"})
check(found, band.gamma_values(units, y=units.y, treated=units.treated))

def check_types(session):
    row = {
        "features": Vectors.dense(1, 2), "dose.mg": 2.5, "a `b`": {"c": [1]},
        "cost": decimal.Decimal("1.25"), "seen": datetime.datetime(2020, 1, 2, 3), "id": 7,
    }
    rows = session.createDataFrame([row]).withMetadata("cost", {"unit": "euro"})
    found = cb.spark.predict_outcome(dotted, rows, propensity=0.4)
    assert found.schema.fields[:6] == rows.schema.fields, found.schema
    assert "Each interval" in found.schema["status"].metadata["guarantee"]
    expected = dotted.predict_outcome(pd.DataFrame({"dose.mg": [2.5]}), propensity=0.4).iloc[0]
    assert [each.asDict() for each in found.collect()] == [row | dict(expected)]

dotted = cb.CausalBand(LinearRegression(), score="mean", random_state=1)
dotted.fit(pd.DataFrame({"dose.mg": study.x1}), study.y, study.treated, 0.4)
check_types(spark)
remote = ConnectSession(f"sc://127.0.0.1:{port}")
check_types(remote)
far = cb.spark.p_values(cal, remote.read.parquet(str(folder / "units.parquet")), keep=["id"])
check(far, cal.p_values(units))
remote.stop()

with pytest.raises(cb.InputError, match="several columns named"):
    cb.spark.p_values(cal, table.select("*", "id"))
whole = cb.conformalize(study.assign(cluster=study.id), level="cluster")
with pytest.raises(cb.InputError, match="cluster whole"):
    cb.spark.predict_effect(whole, table)
spark.stop()
"""


def test_executors_give_the_bits_of_one_process_even_when_a_task_is_retried(hosts):
    # Spark's workers write under its home, so it gets one of the test's own.
    home = hosts.folder / "spark"
    home.mkdir()
    for part in ("bin", "jars", "python"):
        (home / part).symlink_to(Path(pyspark.__file__).with_name(part))
    loopback = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "localhost"}
    hosts.python(
        SCRIPT,
        SPARK_HOME=home,
        PYSPARK_PYTHON=sys.executable,
        SPARK_SCALA_VERSION="2.13",
        # Short-lived JVMs would spend half their time compiling.
        JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1",
        **loopback,
    )
    assert len(list(hosts.folder.glob("executor-*"))) == 2
    assert (hosts.folder / "attempt-1").exists()
