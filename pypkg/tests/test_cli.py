import csv

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pytest

import causalband as cb
from causalband._cli import analyze, columnar, main

STUDY = cb.load_nhefs().head(240)[["weight_change", "quit", "weight", "sex"]]
STUDY = STUDY.assign(sex=STUDY.sex.replace("female", "féminin"))
CLEAN = STUDY.to_csv(index=False)
GERMAN = STUDY.to_csv(index=False, sep=";", decimal=",")
UNEXPECTED = "error: unexpected"


class Fitted(Exception):
    """Stops a run where it would fit, and carries what it had read."""


@pytest.fixture
def read(tmp_path, monkeypatch, capsys):
    """What `analyze` makes of a file: the data that it would fit, or its error."""
    seen = {}

    def fit(band, x, y, treated, **others):
        seen["data"] = [x.to_numpy().tolist(), y.tolist(), treated.tolist()]
        raise Fitted

    monkeypatch.setattr(analyze.CausalBand, "fit", fit)

    def run(content, *flags, name="study.csv"):
        path = tmp_path / name
        seen.clear()
        content(path) if callable(content) else path.write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        assert (
            main(
                [
                    "analyze",
                    str(path),
                    "--outcome",
                    "weight_change",
                    "--treated",
                    "quit",
                    "--out",
                    str(tmp_path),
                    *flags,
                ]
            )
            == 1
        )
        error = capsys.readouterr().err
        return seen.get("data", error)

    return run


def titled_sheet(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["Smokers"]}).to_excel(book, sheet_name="notes")
        STUDY.to_excel(book, sheet_name="data", startrow=2, startcol=1, index=False)


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "one Windows letter": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "padding with NUL": CLEAN.replace("male", "male\0", 1),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "decimal commas": GERMAN,
    "quoted decimal commas": STUDY.to_csv(index=False, decimal=","),
    "CRLF and empty rows": CLEAN.replace("\n", "\r\n,,,\r\n\r\n"),
    "title": "Weight, by quit status\n\n" + GERMAN,
    "separator line": "sep=;\n" + GERMAN,
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", "\u00a0\n"),
    "letter case": CLEAN.replace("weight_change,quit", "Weight Change,QUIT"),
    "yes and no": STUDY.assign(quit=STUDY.quit.map({1: "Yes", 0: " no"})).to_csv(index=False),
    "full-width digits": CLEAN.replace("79.04", "\uff17\uff19\uff0e04"),
    "row names": STUDY.to_csv(quoting=csv.QUOTE_NONNUMERIC),
    "row names without a heading": STUDY.to_csv(index_label=False),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "study.parquet": STUDY.set_index(STUDY.index[::-1] ** 2).to_parquet,
    "study.arrow": STUDY.astype({"quit": bool, "sex": "category"}).to_feather,
    "study.dta": lambda path: STUDY.to_stata(path, write_index=False, version=118),
    "study.xlsx": titled_sheet,
}


@pytest.mark.parametrize("form", SAME)
def test_files_as_people_save_them_read_as_the_clean_one(form, read):
    expected = [
        STUDY[["weight", "sex"]].to_numpy().tolist(),
        STUDY.weight_change.tolist(),
        STUDY.quit.tolist(),
    ]
    assert read(SAME[form], name=form if form.startswith("study.") else "study.csv") == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('weight_change,quit,dose\n"1,234",1,5\n"2,500",0,7\n', ["'1,234' in line 2", "--decimal"]),
        ("weight_change;quit;dose\n1,5;1;2.25\n", ["'1,5'", "'2.25'", "--decimal"]),
        (CLEAN.replace("79.04", "79 kg"), ["'weight'", "'79 kg' in line 2", "--text"]),
        (
            CLEAN.replace("-10.09", "", 1),
            ["1 of 240 rows", "weight_change 1", "line 2", "--drop-missing"],
        ),
        (CLEAN.replace("79.04", "79,04"), ["Line 2", "5 cells"]),
        (CLEAN.replace(",0,79.04", ",maybe,79.04"), ["'maybe' in line 2", "two arms"]),
        (CLEAN.replace(",0,", ",a,").replace(",1,", ",b,"), ["'a', 'b'", "--treated-level"]),
        (CLEAN.replace("quit", "stopped"), ["no column 'quit'", "stopped"]),
        (CLEAN.replace("sex", "weight"), ["several columns named 'weight'"]),
        (b"weight_change,quit\n\x81\x8d", ["--encoding"]),
        (b"PAR1 and nothing else", ["cannot be read as parquet"]),
        ("", ["empty"]),
    ],
    ids=range(12),
)
def test_ambiguous_and_bad_files_name_the_cause_and_the_flag(content, words, read):
    message = read(content)
    assert [word for word in words if word not in message] == []
    assert UNEXPECTED not in message


def test_a_fault_of_the_program_is_told_apart_from_bad_input(read, monkeypatch):
    monkeypatch.setattr(analyze, "_roles", lambda *given: 1 / 0)
    assert f"{UNEXPECTED} ZeroDivisionError" in read(CLEAN)


def test_two_spellings_of_a_label_are_warned_of(read):
    message = read(CLEAN.replace("79.04,male", "79.04,Male.").replace("-10.09", ""))
    assert "both 'Male.' and, in line 3, 'male'" in message


def test_yes_and_no_may_be_in_any_letter_case(read):
    answers = np.resize(["Yes", "no", "YES", "No"], 240)
    x = read(STUDY.assign(sex=answers).to_csv(index=False))[0]
    assert [row[1] for row in x[:4]] == ["Yes", "no", "Yes", "no"]


def test_a_cluster_with_and_without_a_decimal_point_is_warned_of(read):
    study = STUDY.assign(ward=np.resize(["12", "12.0", "7"], 240), quit=None)
    assert "both '12' and, in line 3, '12.0'" in read(study.to_csv(index=False), "--cluster=ward")


def test_a_flag_settles_an_ambiguous_comma(read):
    content = 'weight_change,quit,dose\n"1,234",1,5\n"2,500",0,7\n'
    assert read(content, "--decimal", "comma")[1] == [1.234, 2.5]
    assert read(content, "--decimal", "point")[1] == [1234, 2500]


@pytest.mark.filterwarnings("ignore:.*intervals are empty")
def test_analyze_writes_a_row_for_each_input_row_and_a_report(tmp_path, capsys):
    study = STUDY.assign(
        name=["=1+1", "@x", *map(str, range(238))],
        serial=range(240),
        copy=STUDY.weight_change * 2.2,
    )
    study.loc[5, "weight"] = np.nan
    study.to_csv(tmp_path / "study.csv", index=False)
    flags = [
        "--outcome",
        "weight_change",
        "--treated",
        "quit",
        "--id",
        "name",
        "--propensity",
        "0.25",
        "--seed",
        "1",
        "--alpha",
        "0.2",
    ]
    assert (
        main(
            [
                "analyze",
                str(tmp_path / "study.csv"),
                *flags,
                "--drop-missing",
                "--out",
                str(tmp_path / "out"),
            ]
        )
        == 0
    )
    said = capsys.readouterr()
    assert said.out == ""
    for words in (
        "Covariates: weight, sex, serial, copy",
        "'serial' looks like an id",
        "'copy' is a copy",
        "1 of 240",
    ):
        assert words in said.err
    average = pd.read_csv(tmp_path / "out" / "summary.csv", index_col="quantity").iloc[0]
    assert average.name == "average_effect"
    assert average.lower < average.estimate < average.upper
    effects = pd.read_csv(tmp_path / "out" / "effects.csv")
    assert effects.id[:3].tolist() == ["'=1+1", "'@x", "0"]
    assert effects.status[4:7].tolist() == ["ok", "dropped", "ok"]
    kept = study.dropna()
    with pytest.warns(cb.CausalBandWarning, match="is a copy"):
        band = cb.CausalBand(alpha=0.2, random_state=1).fit(
            kept[["weight", "sex", "serial", "copy"]], kept.weight_change, kept.quit, 0.25
        )
    assert effects.lower.dropna().tolist() == pytest.approx(band.predict_effect().lower.tolist())
    assert effects.gamma_value.dropna().tolist() == pytest.approx(
        band.gamma_values().gamma_value.tolist()
    )
    assert "1 of 240 rows" in (tmp_path / "out" / "report.html").read_text()
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "effects.csv",
        "report.html",
        "summary.csv",
    ]


@pytest.fixture
def saved(frame, tmp_path):
    worded = pd.DataFrame(frame).assign(treated=np.where(frame["treated"], "drug", "placebo"))
    worded.loc[worded.treated == "drug", ["lo0", "hi0"]] = np.nan
    worded.rename(columns=str.upper).to_csv(tmp_path / "frame.csv", index=False)
    assert (
        main(
            [
                "conformalize",
                str(tmp_path / "frame.csv"),
                "-o",
                str(tmp_path / "cal"),
                "--treated-level",
                "Drug",
            ]
        )
        == 0
    )
    return str(tmp_path / "cal")


@pytest.mark.parametrize("given", ["csv", "parquet", "feather"])
@pytest.mark.parametrize("wanted", ["csv", "parquet", "arrow"])
def test_predict_reads_and_writes_each_format(
    given, wanted, saved, cal, units, tmp_path, monkeypatch
):
    monkeypatch.setattr(columnar, "_BATCH_ROWS", 7)
    worded = pd.DataFrame(units).assign(treated=np.where(units["treated"], "drug", "placebo"))
    getattr(worded, f"to_{given}")(tmp_path / "units")
    out = tmp_path / f"out.{wanted}"
    assert main(["predict", saved, str(tmp_path / "units"), "-o", str(out), "--gamma", "1.5"]) == 0
    found = getattr(pd, f"read_{wanted.replace('arrow', 'feather')}")(out)
    assert found.to_dict("list") == cal.predict_effect(units, gamma=1.5).to_dict("list")


def test_a_late_error_counts_from_the_files_start_and_keeps_the_old_output(
    saved, units, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(columnar, "_BATCH_ROWS", 7)
    units["propensity"][24] = 35
    pa.feather.write_feather(pa.table(units), tmp_path / "units.arrow")
    (tmp_path / "out.csv").write_text("old")
    assert (
        main(["predict", saved, str(tmp_path / "units.arrow"), "-o", str(tmp_path / "out.csv")])
        == 1
    )
    assert "35 in row 25" in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "old"
    assert not list(tmp_path.glob(".causalband*"))


def test_an_input_is_never_overwritten(saved, tmp_path, capsys):
    (tmp_path / "link.csv").symlink_to(tmp_path / "frame.csv")
    assert (
        main(["predict", saved, str(tmp_path / "frame.csv"), "-o", str(tmp_path / "link.csv")]) == 1
    )
    assert "is an input" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["analyze", "conformalize", "predict", "doctor"])
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: causalband {command}" in capsys.readouterr().out
