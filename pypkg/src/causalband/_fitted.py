"""The state of a fitted workflow."""

import functools
from dataclasses import dataclass
from typing import Any

import pandas as pd

from causalband import _call
from causalband._host import Host
from causalband._models import Models
from causalband._tables import Source


@dataclass
class Fitted:
    """All that is needed to get the core's plan back in another process, without refitting."""

    study: Source
    models: Models
    settings: dict[str, Any]
    by_row: bool = True
    handle: Any = None
    # Warnings about the covariates, which the report repeats.
    doubts: tuple[str, ...] = ()
    # How each covariate was read, and the fit in words. A fit that 0.1.0 saved has neither.
    covariates: pd.DataFrame | None = None
    description: tuple[str, ...] = ()

    def plan(self) -> Any:
        if self.handle is None:
            with Host(self.models) as host:
                again = "fingerprint" in self.settings
                tables = {"study": self.study}
                if self.covariates is not None:
                    tables["covariates"] = Source(self.covariates.to_dict("list"))  # type: ignore[arg-type]
                reply = _call.run("fit", None, self.settings, tables, host, again)
            self.settings |= {
                "seed": int(reply.note("seed")),
                "fingerprint": reply.note("fingerprint"),
            }
            if not again:
                self.settings["format"] = int(reply.note("format"))
            self.description = (reply.note("description"), *reply.notes.get("covariates", ()))
            self.by_row = reply.note("by_row") == "true"
            self.handle = reply.handle
        return self.handle

    @functools.cached_property
    def row_keys(self) -> Any:
        return self.models.encoding.keys(self.models.study)

    def with_sets(
        self, operation: str, sets: dict[str, list[Any]], arguments: dict[str, Any]
    ) -> _call.Reply:
        """Run an operation that refits the propensity without each set of covariates."""
        every = set(self.models.encoding.names)
        if sets or operation == "benchmark_gamma":
            arguments |= {"sets": list(sets), "whole": [set(s) == every for s in sets.values()]}
        with Host(self.models, sets=list(sets.values())) as host:
            tables = {"covariates": self.models.measured()} if operation == "report" else {}
            return _call.run(operation, self.plan(), arguments, tables, host)

    def with_covariates(self, operation: str) -> _call.Reply:
        """Run an operation that compares the arms' covariates."""
        plan = self.plan()
        with Host(self.models) as host:
            return _call.run(operation, plan, {}, {"covariates": self.models.measured()}, host)

    def __getstate__(self) -> dict[str, Any]:
        # Another pandas may hash rows differently.
        kept = {name: value for name, value in vars(self).items() if name != "row_keys"}
        return kept | {"handle": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.models.from_release = "format" not in self.settings
