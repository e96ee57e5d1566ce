"""Tidy TSV tables, in which names stay text."""

import pandas as pd

from porestream.io.atomic import atomic_path
from porestream.io.streams import StrPath

_TEXT_COLUMNS = ("read_id", "species", "contig", "dataset", "data")


def save_table(table: pd.DataFrame, path: StrPath, data: str | None = None) -> None:
    """`data` says what the numbers were measured on, for the figure that is drawn from them."""
    with atomic_path(path) as temporary:
        labelled = table if data is None else table.assign(data=data)
        labelled.to_csv(temporary, sep="\t", index=False, float_format="%.7g")


def load_table(path: StrPath) -> pd.DataFrame:
    return pd.read_csv(path, sep="\t", dtype=dict.fromkeys(_TEXT_COLUMNS, str), keep_default_na=False, na_values=[""])
