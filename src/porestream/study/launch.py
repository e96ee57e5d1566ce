"""Find the workflow, in a checkout or an installed package, and start it."""

import signal
import subprocess
import sys
from pathlib import Path

from porestream.errors import PorestreamError

_SHIPPED = {"demo": "config.yaml", "smoke": "smoke.yaml", "zymo": "zymo.yaml"}


def project_folder() -> Path:
    """Return the folder that holds workflow/, config/ and envs/."""
    package = Path(__file__).resolve().parents[1]
    return package / "_project" if (package / "_project").is_dir() else package.parents[1]


def run_workflow(config: str, snakemake_flags: list[str]) -> int:
    path = project_folder() / "config" / _SHIPPED[config] if config in _SHIPPED else Path(config)
    if not path.is_file():
        raise PorestreamError(f"{config}: no such config; give {', '.join(_SHIPPED)} or the path of a YAML file")
    # Snakemake's flags take any number of values, so each of ours is followed by another flag.
    ours = ["--configfile", str(path), "--snakefile", str(project_folder() / "workflow" / "Snakefile")]
    flags = list(snakemake_flags)
    for index, flag in enumerate(flags):
        if flag in ("--configfile", "--configfiles"):
            # A second --configfile would replace the first, where it is meant to add to it.
            flags.insert(index + 1, str(path))
            ours = ours[2:]
            break
    with subprocess.Popen([sys.executable, "-m", "snakemake", *ours, *flags]) as snakemake:
        try:
            return snakemake.wait()
        except KeyboardInterrupt:
            snakemake.send_signal(signal.SIGINT)
            snakemake.wait()
            raise
