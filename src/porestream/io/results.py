"""A command's output folder: one run at a time, and its files appear together."""

import fcntl
import json
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from porestream.errors import PorestreamError
from porestream.io.atomic import explain_write_errors
from porestream.io.streams import StrPath
from porestream.version import __version__

SUMMARY = "summary.json"


class ResultFolder:
    """Where a run builds its files before they take their place."""

    def __init__(self, staging: Path, identity: dict[str, Any]) -> None:
        self.files = staging / "files"
        self.scratch = staging
        self._identity = identity

    def write_summary(self, counts: Mapping[str, Any]) -> dict[str, Any]:
        summary = {"version": __version__, **self._identity, **counts}
        (self.files / SUMMARY).write_text(json.dumps(summary, indent=2) + "\n")
        return summary


@contextmanager
def result_folder(
    path: StrPath, command: str, inputs: Sequence[Path], parameters: Mapping[str, Any], force: bool = False
) -> Iterator[ResultFolder]:
    """Run a command into `path`. Unless the block succeeds, the folder stays as it was.

    Results of another command, other inputs or other parameters are replaced only with `force`.
    """
    folder = Path(path)
    identity = {
        "command": command,
        "inputs": [_describe(file) for file in inputs],
        "parameters": dict(parameters),
    }
    is_new = not folder.exists()
    with explain_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder):
            if not force:
                _refuse_another_run(folder, identity)
            staging = folder / ".partial"
            shutil.rmtree(staging, ignore_errors=True)
            result = ResultFolder(staging, identity)
            try:
                result.files.mkdir(parents=True)
                yield result
                _publish(result.files, folder)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
                if is_new:
                    with suppress(OSError):
                        folder.rmdir()


def _describe(file: Path) -> dict[str, Any]:
    if str(file) == "-" or not file.is_file():
        return {"path": str(file)}
    status = file.stat()
    return {"path": str(file.resolve()), "bytes": status.st_size, "modified_ns": status.st_mtime_ns}


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PorestreamError(f"{folder}: another run is writing here; wait, or choose another folder") from None
        except OSError:
            pass  # Some network file systems cannot lock a folder.
        yield
    finally:
        os.close(descriptor)


def _earlier_summary(folder: Path) -> dict[str, Any] | None:
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except FileNotFoundError:
        return None
    except ValueError:
        return {}
    return summary if isinstance(summary, dict) else {}


def _refuse_another_run(folder: Path, identity: dict[str, Any]) -> None:
    earlier = _earlier_summary(folder)
    if earlier is None:
        return
    differing = [key for key, value in identity.items() if earlier.get(key) != value]
    if any("bytes" not in source for source in identity["inputs"]):
        differing.append("inputs")  # What a pipe carried last time is unknown.
    if differing:
        raise PorestreamError(
            f"{folder}: holds the results of another run (different {differing[0]}); "
            "choose another folder, or replace them with --force"
        )


def _publish(files: Path, folder: Path) -> None:
    """Move the files in, the summary last: a folder with a summary is whole."""
    names = sorted(file.name for file in files.iterdir() if file.name != SUMMARY)
    summary = json.loads((files / SUMMARY).read_bytes())
    (files / SUMMARY).write_text(json.dumps({**summary, "files": names}, indent=2) + "\n")
    outdated = (_earlier_summary(folder) or {}).get("files", [])
    (folder / SUMMARY).unlink(missing_ok=True)
    for entry in list(folder.iterdir()):
        if entry.name in outdated:
            entry.replace(files.parent / f"outdated-{entry.name}")
    for name in (*names, SUMMARY):
        (files / name).replace(folder / name)
