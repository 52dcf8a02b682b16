"""The command on files as people really hold them. Those in files/ hold one made-up study."""

import bz2
import errno
import gzip
import io
import lzma
import re
import signal
import stat
import sys
import tempfile
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import rdata
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from sklearn.linear_model import LinearRegression
from sklearn.tree import DecisionTreeRegressor

import causalband as cb
from causalband._cli import analyze, main, writing

FILES = Path(__file__).parent / "files"
CLEAN = pd.read_stata(FILES / "stata_plain_reference.dta")
TEXT = CLEAN.to_csv(index=False)
TREE = DecisionTreeRegressor(min_samples_leaf=10)
REAL_FIT = cb.CausalBand.fit


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs `analyze` with a linear model and no report, and keeps what it fitted and said."""
    seen = SimpleNamespace()

    def fit(self, x, y, **others):
        seen.x, seen.y = x, y
        self.set_params(outcome_model=seen.model or LinearRegression(), score="mean")
        return REAL_FIT(self, x, y, **others)

    monkeypatch.setattr(cb.CausalBand, "fit", fit)
    monkeypatch.setattr(analyze, "report", lambda band, path, **more: vars(seen).update(more))

    def run(file, *flags, outcome="pain", model=None):
        vars(seen).clear()
        seen.model = model
        path = file if file == "-" else str(FILES / file)
        roles = ["--outcome", outcome, "--treated", "treated", "--id", "id", "--propensity", "0.5"]
        seen.status = main(["analyze", path, *roles, "--seed", "1", "--out", str(tmp_path), *flags])
        seen.said = capsys.readouterr().err
        assert "unexpected" not in seen.said
        if seen.status == 0:
            seen.effects = pd.read_csv(tmp_path / "effects.csv", dtype={"id": str})
        return SimpleNamespace(**vars(seen))

    return run


@pytest.fixture(scope="module")
def clean():
    band = cb.CausalBand(LinearRegression(), score="mean", random_state=1)
    return band.fit(CLEAN[["age"]], CLEAN.pain, CLEAN.treated, 0.5).predict_effect().lower.tolist()


def write(tmp_path, content, name="study"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return tmp_path / name


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    "file",
    [
        "stata_plain_reference.dta",
        "stata_topcoded.dta",
        "stata_long_id.dta",
        "decimal_age.parquet",
        "age_as_string.parquet",
        "zero_padded_id.xlsx",
        "qualtrics.csv",
        "study.sav",
        "study.sas7bdat",
        "study.xpt",
        "study.rds",
        "study.zip",
    ],
)
def test_each_file_gives_the_clean_result(file, run, clean):
    found = run(file)
    assert found.effects.lower.tolist() == pytest.approx(clean)
    assert "warning" not in found.said


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT.encode()),
        bz2.compress(TEXT.encode()),
        lzma.compress(TEXT.encode()),
        zipped({"../up/study.csv": TEXT, "__MACOSX/._study.csv": "x", "up/": ""}),
        zipped({"study.rds": (FILES / "study.rds").read_bytes()}),
        (FILES / "decimal_age.parquet").read_bytes(),
        TEXT.encode(),
    ],
    ids=["gzip", "bzip2", "xz", "zip from a Mac", "zipped RDS", "Parquet", "text"],
)
def test_standard_input_is_unpacked_and_leaves_no_copy(content, run, clean, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert run("-").effects.lower.tolist() == pytest.approx(clean)
    assert list(scratch.iterdir()) == []


def test_a_partitioned_folder_is_one_table_with_its_partitions_as_columns(run):
    found = run("partitioned.parquet")
    by_id = CLEAN.set_index("id").loc[found.effects.id.astype(int)]
    assert found.y.tolist() == by_id.pain.tolist()
    assert found.x.site.value_counts().to_dict() == {0: 150, 1: 150}
    assert (
        "inside the input"
        in run("partitioned.parquet", "--out", str(FILES / "partitioned.parquet/o")).said
    )


def test_a_folder_of_unlike_tables_is_refused(run, tmp_path):
    (folder := tmp_path / "parts").mkdir()
    assert "without Parquet files" in run(folder).said
    CLEAN.drop(columns="age").to_parquet(folder / "a.parquet")
    CLEAN.to_parquet(folder / "b.parquet")
    assert "different columns" in run(folder).said


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zipped({"a.csv": TEXT, "b.csv": TEXT}), "2 files (a.csv, b.csv)"),
        (zipped({"mimetype": "", "content.xml": ""}), "OpenDocument"),
        (gzip.compress(gzip.compress(gzip.compress(TEXT.encode()))), "archives within"),
        (gzip.compress(TEXT.encode())[:-50], "cannot be read"),
        ((FILES / "study.sav").read_bytes()[:300], "cannot be read as spss"),
    ],
    ids=range(5),
)
def test_what_holds_no_one_table_is_refused(content, words, run, tmp_path):
    assert words in run(write(tmp_path, content)).said


def test_the_reader_of_r_files_is_named_where_it_is_absent(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    assert "causalband[rds]" in run("study.rds").said


def test_r_classes_keep_their_meaning(run):
    # A tibble with an integer64, a Date and labelled columns, one of which declares -99 missing.
    found = run("classes.rds", "--covariates", "age", "sex", "--drop-missing")
    assert found.effects.id[0] == str(2**53 + 1)
    assert found.effects.status[:3].tolist() == ["dropped", "ok", "ok"]
    assert set(found.x.sex) == {"female", "male"}
    assert run("classes.rds", "--covariates", "visit", "--drop-missing").status == 1


@pytest.mark.parametrize(("file", "line"), [("open_quote.csv", 201), ("ditto_marks.tsv", 101)])
def test_a_stray_quote_is_named_and_loses_no_rows(file, line, run):
    found = run(file, "--covariates", "age")
    assert found.status == 1
    assert f"Line {line} of" in found.said


def test_a_cell_may_hold_several_lines(run, tmp_path, clean):
    notes = CLEAN.assign(notes='better, then "worse"\n1, 2 and 3\n\nfine')
    for table in (notes, notes[notes.columns[::-1]]):
        found = run(write(tmp_path, table.to_csv(index=False)), "--covariates", "age")
        assert found.effects.lower.tolist() == pytest.approx(clean)


@pytest.mark.parametrize(
    "file", ["stata_outcome_labels.dta", "stata_outcome_yesno.dta", "stata_repeated_label.dta"]
)
def test_labelled_numbers_are_used_as_numbers(file, run):
    found, numbers = run(file), pd.read_stata(FILES / file, convert_categoricals=False)
    assert found.y.tolist() == numbers.pain.tolist()
    assert found.x.to_dict("list") == numbers[found.x.columns].to_dict("list")


def test_codes_that_are_all_labelled_are_a_category_and_declared_codes_are_missing(run, tmp_path):
    study = CLEAN.assign(job=CLEAN.id % 3, pain=CLEAN.pain.mask(CLEAN.id == 2, -9))
    labels = {"job": {0: "farm", 1: "shop", 2: "mill"}, "treated": {0: "Placebo", 1: "Drug"}}
    path = str(tmp_path / "study.sav")
    pyreadstat.write_sav(study, path, variable_value_labels=labels, missing_ranges={"pain": [-9]})
    found = run(path, "--treated-level", "drug", "--drop-missing")
    assert found.x.job[:3].tolist() == ["shop", "farm", "shop"]
    assert found.effects.status[1] == "dropped"


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("age_years.csv", "'age' looks like numbers, but has text such as"),
        ("date32.parquet", "holds dates"),
        ("date_ddmonyyyy.csv", "holds dates"),
    ],
)
def test_dates_and_numbers_with_units_do_not_pass_for_labels(file, words, run):
    assert (found := run(file)).status == 1
    assert words in found.said


@pytest.mark.parametrize(("file", "code"), [("minus99.csv", -99), ("stata_refused_code.dta", -9)])
def test_a_code_for_missing_is_flagged(file, code, run):
    assert re.search(f"warning: .* is {code} in .*--missing", run(file).said)


def test_the_listing_says_how_covariates_were_read(run):
    said = run("region_NA.csv", "--text", "region").said
    assert "Read as numbers: age." in said
    assert "Read as categories: region ('AS', 'EU', 'NA')." in said


def test_rows_with_missing_covariates_are_kept_unless_they_are_to_be_dropped(run, tmp_path):
    study = CLEAN.assign(age=CLEAN.age.mask(CLEAN.id < 9))
    assert set(run(write(tmp_path, study.to_csv(index=False)), model=TREE).effects.status) == {"ok"}
    file = write(tmp_path, study.assign(pain=study.pain.mask(study.id == 20)).to_csv(index=False))
    for flags, dropped in (([], 9), (["--keep-missing-covariates"], 1)):
        found = run(file, "--drop-missing", *flags, model=TREE)
        assert (found.effects.status == "dropped").sum() == dropped


@settings(max_examples=2, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
@given(seed=st.integers(0, 99))
def test_one_study_gives_the_same_intervals_from_every_format(seed, run, tmp_path):
    rng = np.random.default_rng(seed)
    study = CLEAN.assign(
        age=(rng.integers(80, 320, 300) / 4) * np.where(rng.random(300) < 0.1, np.nan, 1),
        site=pd.Series(rng.choice(["north", "south east", "west", None], 300), dtype=object),
        pain=np.round(CLEAN.pain + rng.normal(size=300), 2),
    )
    writers = {
        "csv": lambda path: study.to_csv(path, index=False),
        "eu.csv": lambda path: study.to_csv(path, index=False, sep=";", decimal=","),
        "csv.zip": lambda path: study.to_csv(path, index=False),
        "xlsx": lambda path: study.to_excel(path, index=False),
        "parquet": study.to_parquet,
        "arrow": study.astype({"site": "category"}).to_feather,
        "dta": lambda path: study.to_stata(path, write_index=False),
        "sav": lambda path: pyreadstat.write_sav(study.fillna({"site": ""}), path),
        "xpt": lambda path: pyreadstat.write_xport(study.fillna({"site": ""}), path),
        "rds": lambda path: rdata.write_rds(path, study),
    }
    band = cb.CausalBand(TREE, score="mean", random_state=1)
    expected = REAL_FIT(band, study[["age", "site"]], study.pain, study.treated, 0.5)
    for suffix, writer in writers.items():
        writer(path := str(tmp_path / f"study.{suffix}"))
        found = run(path, model=TREE).effects.lower
        np.testing.assert_allclose(found, expected.predict_effect().lower, err_msg=suffix)


def test_points_among_hundreds_need_a_flag(run):
    assert "'1.443' in line 2" in (said := run("dot_thousands.csv", outcome="cost").said)
    assert "--decimal" in said
    found = run("dot_thousands.csv", "--decimal", "comma", outcome="cost")
    assert found.y[:3].tolist() == [1443, 1190, 292]


@pytest.mark.parametrize("codes", [["-99"], ["PAIN=-99.0", "age=refused"]])
def test_missing_codes_are_missing(codes, run):
    assert "25 of 300 rows" in run("minus99.csv", "--missing", *codes).said
    found = run("minus99.csv", "--missing", *codes, "--drop-missing")
    assert (len(found.y), found.y.min() > 0) == (275, True)
    assert "25 in pain" in found.said


def test_a_missing_code_spares_ids_and_may_be_a_word(run, tmp_path):
    study = CLEAN.assign(age=CLEAN.age.astype(object).mask(CLEAN.id == 1, "refused"))
    file = write(tmp_path, study.to_csv(index=False))
    found = run(file, "--missing", "refused", "299", "--drop-missing")
    assert (len(found.x), found.effects.id[298]) == (299, "299")
    assert "no column 'agee'" in run(file, "--missing", "agee=1").said
    assert "No value" in run("study.sav", "--missing", "-1").said


@pytest.mark.parametrize(
    ("file", "first"), [("stata_long_id.dta", "10000000001"), ("zero_padded_id.xlsx", "00001")]
)
def test_ids_are_written_as_their_user_sees_them(file, first, run):
    assert run(file).effects.id[0] == first


def test_a_sheets_id_format_may_have_text_between_its_digits(run, tmp_path):
    book = openpyxl.load_workbook(FILES / "zero_padded_id.xlsx")
    for cell in book.active["A"][1:]:
        cell.number_format = '"P"0\\-0'
    book.save(tmp_path / "study.xlsx")
    assert run(tmp_path / "study.xlsx").effects.id[[0, 122]].tolist() == ["P0-1", "P12-3"]


def test_na_is_a_label_in_a_text_column(run):
    found = run("region_NA.csv", "--text", "region")
    assert set(found.x.region) == {"NA", "EU", "AS"}
    assert "warning" not in found.said
    assert "pass --text region" in run("region_NA.csv").said


def test_qualtrics_headers_are_skipped_with_a_notice(run):
    assert "Qualtrics in line 2 and line 3" in run("qualtrics.csv").said


def test_too_many_rows_are_refused_from_the_footer(run, tmp_path):
    # The footer alone of a file of many like row groups: reading any value would fail.
    part = pa.table({name: pa.nulls(1_000_000, pa.int8()) for name in CLEAN.columns})
    pq.write_table(part, tmp_path / "part")
    footer = pq.read_metadata(tmp_path / "part")
    pq.write_metadata(part.schema, tmp_path / "huge", metadata_collector=[footer] * 251)
    assert "251,000,000 rows, and the limit is 250,000,000" in run(tmp_path / "huge").said


@pytest.fixture
def predict(tmp_path):
    pd.read_csv(FILES / "frame.csv").drop(columns="id").to_csv(tmp_path / "frame.csv", index=False)
    assert main(["conformalize", str(tmp_path / "frame.csv"), "-o", str(tmp_path / "cal")]) == 0
    (out := tmp_path / "out.csv").write_text("old")
    units = str(FILES / "binary_id.parquet")
    return lambda: main(["predict", str(tmp_path / "cal"), units, "-o", str(out)])


def test_binary_ids_are_guarded_like_text(predict, run, tmp_path):
    assert predict() == 0
    assert pd.read_csv(tmp_path / "out.csv").id[:2].tolist() == ["'=1+1", "P002"]
    CLEAN.assign(id=[b"\xff" + bytes([row % 256]) for row in range(300)]).to_parquet(
        tmp_path / "raw"
    )
    assert run(tmp_path / "raw").effects.id[:2].tolist() == ["ff00", "ff01"]


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_output_keeps_its_mode(mode, predict, tmp_path):
    (tmp_path / "out.csv").chmod(mode)
    assert predict() == 0
    assert stat.S_IMODE((tmp_path / "out.csv").stat().st_mode) == mode


def fill_disk(*given):
    raise OSError(errno.ENOSPC, "No space left on device")


def terminate(*given):
    assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
    signal.raise_signal(signal.SIGTERM)


@pytest.mark.parametrize(
    ("failure", "status", "words"),
    [(fill_disk, 1, "out.csv: no space left"), (terminate, 143, "stopped by SIGTERM")],
)
def test_a_failed_write_says_why_and_leaves_no_draft(
    failure, status, words, predict, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(writing.os, "fsync", failure)
    assert predict() == status
    assert words in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "old"
    assert not list(tmp_path.glob(".causalband*"))
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
