"""How a result of any kind shows its guarantee."""

import textwrap


def with_guarantee(table: str, sentence: str) -> str:
    return f"{table}\n{textwrap.fill(sentence, 88)}"
