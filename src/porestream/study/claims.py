"""A paper's claim, set beside what this run measured."""

from dataclasses import dataclass

import pandas as pd

from porestream.study.tables import load_table, save_table

_COLUMNS = ["paper", "figure", "dataset", "claim", "paper_value", "our_value", "rule", "verdict", "reason"]


@dataclass(frozen=True)
class Claim:
    """`holds` is the outcome of `rule`. If there was nothing to apply it to, it is None and `reason` says why."""

    figure: str
    claim: str
    paper_value: str
    rule: str
    our_value: str = ""
    holds: bool | None = None
    reason: str = ""

    @property
    def verdict(self) -> str:
        return "not run" if self.holds is None else "reproduced" if self.holds else "differs"


def save_claims(paper: str, claims: list[tuple[str, Claim]], path: str) -> None:
    """Write (data set, claim) pairs."""
    rows = [{"paper": paper, "dataset": dataset, "verdict": claim.verdict, **vars(claim)} for dataset, claim in claims]
    save_table(pd.DataFrame(rows, columns=_COLUMNS), path)


def join_claims(parts: list[str], table: str) -> None:
    save_table(pd.concat(map(load_table, parts)), table)
