"""Runs the examples whose output the manual shows, and writes that output into their pages.

Usage: outputs.py PAGE...

A block of R or Python may be followed by a `text` block, which holds what it prints, and by an
image, which is its plot. Bold numbers in a page's prose must be among the numbers that R prints.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

EXAMPLE = re.compile(
    r"^```(?P<language>r|python)\n(?P<code>(?:(?!```).*\n)*)```\n"
    r"(?:\n```text\n(?P<output>(?:(?!```).*\n)*)```\n)?"
    r"(?:\n!\[[^]]*\]\((?P<figure>[^)]+)\)\n)?",
    re.MULTILINE,
)
NUMBER = r"\d+(?:\.\d+)?"
BREAK = "--- end of an example ---\n"
OPENING = {
    "r": "options(width = 92, digits = 3, warn = 1)\n",
    "python": "import pandas\npandas.set_option('display.precision', 3, 'display.width', 100)\n",
}


def _step(example: re.Match[str], folder: Path) -> str:
    code = example["code"]
    figure = example["figure"] and (folder / example["figure"]).as_posix()
    if example["language"] == "r":
        if figure:
            code = f"png({figure!r}, 840, 504, res = 120)\n{code}invisible(dev.off())\n"
        return f"{code}cat({BREAK!r})\n"
    if figure:
        code += (
            "from matplotlib import pyplot\npyplot.gcf().set_size_inches(7, 4.2)\n"
            f"pyplot.savefig({figure!r}, dpi=120, bbox_inches='tight')\npyplot.close()\n"
        )
    return f"{code}print({BREAK!r}, end='')\n"


def examples(text: str, language: str) -> list[re.Match[str]]:
    """A page's examples in one language, up to the last whose output it shows."""
    found = [example for example in EXAMPLE.finditer(text) if example["language"] == language]
    while found and found[-1]["output"] is None and not found[-1]["figure"]:
        found.pop()
    return found


def refreshed(text: str, language: str, folder: Path, environment: Mapping[str, str]) -> str:
    """The page with what its examples print today. Their plots are written under `folder`."""
    found = examples(text, language)
    if not found:
        return text
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "examples")
        steps = "".join(_step(example, folder) for example in found)
        script.write_text(OPENING[language] + steps, encoding="utf-8")
        done = subprocess.run(
            ["Rscript", script] if language == "r" else [sys.executable, "-u", script],
            cwd=scratch,
            env={**environment, "MPLBACKEND": "agg", "LC_ALL": "C.UTF-8"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
    if done.returncode != 0:
        raise RuntimeError(done.stdout)
    outputs = re.sub(r" +\n", "\n", done.stdout).split(BREAK)[:-1]
    for example, output in reversed(list(zip(found, outputs, strict=True))):
        start = example.end("code") + len("```\n")
        end = start if example["output"] is None else example.end("output") + len("```\n")
        text = text[:start] + (output and f"\n```text\n{output}```\n") + text[end:]
    return text


def misquoted(text: str) -> list[str]:
    """The bold numbers that are not, to their own precision, a number that R prints."""
    shown = "".join(example["output"] or "" for example in examples(text, "r"))
    printed = [float(number) for number in re.findall(NUMBER, shown)]

    def is_printed(number: str, scale: int) -> bool:
        unit = 10.0 ** -len(number.partition(".")[2])
        # A share that is a lower bound is rounded down.
        above = unit if scale == 100 else unit / 2
        return any(-unit / 2 <= round(scale * x - float(number), 9) <= above for x in printed)

    return [
        number + percent
        for bold in re.findall(r"\*\*([^*]+)\*\*", EXAMPLE.sub("", text))
        for number, percent in re.findall(f"({NUMBER})(%?)", bold)
        if not is_printed(number, 100 if percent else 1)
    ]


def main(pages: list[Path]) -> int:
    status = 0
    for page in pages:
        text = page.read_text(encoding="utf-8")
        for language in OPENING:
            text = refreshed(text, language, page.parent.resolve(), os.environ)
        page.write_text(text, encoding="utf-8")
        if wrong := misquoted(text):
            print(f"{page} quotes {', '.join(wrong)}, which R no longer prints.", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main([Path(name) for name in sys.argv[1:]]))
