"""Java's options, its locale and bartMachine's needs. Each is set up in a real child process."""

import re
import shutil

import pytest
from preludes import JOBS, PYTHON, R

REFUSALS = {
    "python": PYTHON + "try:\n    job()\nexcept cb.JavaError as error:\n    print(error)",
    "r": R + "tryCatch(job(), causalband_java_error = function(e) cat(conditionMessage(e)))",
}


@pytest.mark.parametrize("host", REFUSALS)
def test_a_java_that_denies_memory_access_is_told_the_flag(host, hosts):
    done = getattr(hosts, host)(
        REFUSALS[host],
        JAVA_HOME=hosts.java_home(25),
        CAUSALBAND_JAVA_OPTIONS="--sun-misc-unsafe-memory-access=deny",
    )
    assert "Restart it with --sun-misc-unsafe-memory-access=allow" in done.stdout


def test_the_advice_names_a_heap_larger_than_the_one_in_use(hosts):
    advice = "System.out.print(org.causalband.Limits.heapAdvice());"
    for heap, larger in (("512m", "8g"), ("12g", "24g")):
        done = hosts.java(advice, JAVA_TOOL_OPTIONS=f"-Xmx{heap}")
        assert re.findall(r"-Xmx(\w+)", done.stdout) == [larger] * 3


@pytest.mark.parametrize(
    ("opening", "kept"),
    [('options(java.parameters = "-Xmx512m")', "TRUE"), ('x <- loadNamespace("rJava")', "FALSE")],
)
def test_r_keeps_the_users_heap_and_not_rjavas(opening, kept, hosts):
    given = """
    invisible(job())
    runtime <- rJava::J("java.lang.management.ManagementFactory")$getRuntimeMXBean()
    cat(grepl("-Xmx", rJava::.jcall(rJava::.jcall(
      runtime, "Ljava/util/List;", "getInputArguments"
    ), "S", "toString")))
    """
    assert hosts.r(opening + R + given).stdout == kept


def test_an_accented_install_path_under_an_ascii_locale(hosts):
    home = hosts.folder / "Müller"
    shutil.copytree(hosts.root / "pypkg/src/causalband", home / "python/causalband")
    shutil.copytree(hosts.root / ".rlib/causalband", home / "r/causalband")
    ascii_only = {"LC_ALL": "C", "PYTHONPATH": home / "python", "R_LIBS": home / "r"}
    after = "\nimport os\ncb.conformalize(frame).save('é.arrow')\nprint(os.environ['LC_ALL'])"
    assert hosts.python(JOBS["python"] + after, **ascii_only).stdout == "12.5\nC\n"
    assert (hosts.folder / "é.arrow").is_file()
    for done in (
        hosts.python(REFUSALS["python"], PYTHONUTF8=0, **ascii_only),
        hosts.r(REFUSALS["r"], **ascii_only),
    ):
        assert re.match(r"Java cannot read .*ller.* ASCII locale.*UTF-8", done.stdout)


@pytest.fixture
def bartmachine(hosts):
    if hosts.r('cat(system.file(package = "bartMachine"))').stdout == "":
        pytest.skip("bartMachine is not installed")


@pytest.mark.usefixtures("bartmachine")
@pytest.mark.parametrize("order", ["load bart own job", "bart load own job", "load job bart own"])
def test_bartmachine_works_in_any_order(order, hosts):
    steps = {
        "load": R,
        "job": "stopifnot(job() == 12.5)",
        "bart": "suppressMessages(library(bartMachine))",
        "own": "own <- bartMachine(data.frame(a = 1:99), 1:99 / 9, num_trees = 5, verbose = FALSE)",
    }
    both = """
    study <- simulate_lei_candes(300, seed = 1)
    bart <- learner_bartmachine(num_trees = 5)
    fit <- causal_band(y ~ x1, study, "treated", 0.4, outcome_model = bart)
    cat(job(), predict_effect(fit, study[1, ])$status, cor(own$y_hat_train, 1:99) > 0.9)
    """
    script = "\n".join([*map(steps.get, order.split()), both])
    assert hosts.r(script, JAVA_HOME=hosts.java_home(25)).stdout.endswith("12.5 ok TRUE")


@pytest.mark.usefixtures("bartmachine")
def test_bartmachine_on_an_old_java_is_told_which_it_needs(hosts):
    script = R + "tryCatch(learner_bartmachine(), error = function(e) cat(conditionMessage(e)))"
    done = hosts.r(script, JAVA_HOME=hosts.java_home(17))
    assert "needs Java 21 or newer, but R is using Java 17" in done.stdout
