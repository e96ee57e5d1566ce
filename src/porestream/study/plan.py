"""What a config asks for, in the terms that the rules need: paths, settings and targets."""

import hashlib
import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from porestream.errors import PorestreamError
from porestream.io.folders import find_read_files
from porestream.study.config import ConfigError, checked_config, sweep_conditions
from porestream.units import parse_count

_FIGURE_ENDINGS = ("png", "pdf")


def is_url(source: str) -> bool:
    return urlsplit(source).scheme in ("http", "https")


class Plan:
    def __init__(self, config: Mapping[str, Any], config_files: Sequence[Any], uses_conda: bool = False) -> None:
        self.config = checked_config(config)
        stem = Path(config_files[0]).stem if config_files else "config"
        self.name = self.config.get("name", "demo" if stem == "config" else re.sub(r"[^\w.-]", "_", stem))
        self.root = f"results/{self.name}"
        self.seed: int = self.config["seed"]
        self.datasets: dict[str, Any] = self.config["datasets"]
        self.paper: dict[str, Any] = self.config["streaming_otu"]
        self.sweep = sweep_conditions(self.config)
        self._uses_conda = uses_conda
        self._urls: dict[str, str] = {}
        self._files = {
            (section, name): self._locate(entry.get(key, []), [section, name, key])
            for section, key in (("genomes", "files"), ("datasets", "reads"))
            for name, entry in self.config[section].items()
        }
        for name in self.datasets:
            if self.simulator(name) == "badread" and not self._is_installed("badread"):
                raise ConfigError(
                    ["datasets", name, "simulate", "simulator"],
                    "badread is not on PATH; install it or use --sdm conda",
                )

    def _locate(self, sources: str | list[str], keys: list[str]) -> list[str]:
        files = []
        for source in [sources] if isinstance(sources, str) else sources:
            if is_url(source):
                name = re.sub(r"[^\w.-]", "_", Path(urlsplit(source).path).name) or "download"
                download = f"{hashlib.sha256(source.encode()).hexdigest()[:12]}/{name}"
                self._urls[download] = source
                files.append(f"{self.root}/data/downloads/{download}")
            else:
                try:
                    files += map(str, find_read_files([Path(source).expanduser()], exclude="results"))
                except PorestreamError as error:
                    raise ConfigError(keys, str(error)) from None
        return files

    def _is_installed(self, program: str) -> bool:
        return bool(shutil.which(program)) or (self._uses_conda and program != "stream_cc")

    def why_not(self, peer: str) -> str | None:
        """Return why a peer will not run, or None if it will."""
        if peer not in self.config["peers"]:
            return f"{peer} is not among the config's peers"
        return None if self._is_installed(peer) else f"{peer} is not installed"

    def url(self, download: str) -> str:
        return self._urls[download]

    def genome_sources(self, genomes: str) -> list[str]:
        return self._files["genomes", genomes]

    def genomes(self, dataset: str) -> str:
        return f"{self.root}/data/genomes/{self.datasets[dataset]['genomes']}"

    def simulator(self, dataset: str) -> str | None:
        return str(self.datasets[dataset]["simulate"]["simulator"]) if "simulate" in self.datasets[dataset] else None

    def simulation(self, dataset: str) -> dict[str, Any]:
        return {"seed": self.seed, **self.datasets[dataset]["simulate"]}

    def abundance_table(self, dataset: str) -> list[str]:
        abundance = self.datasets[dataset].get("simulate", {}).get("abundance", "even")
        return [abundance] if isinstance(abundance, str) and abundance not in ("even", "log") else []

    def reads(self, dataset: str) -> list[str]:
        if simulator := self.simulator(dataset):
            return [f"{self.root}/data/{dataset}/{simulator}.fastq.gz"]
        if self.datasets[dataset]["shuffle"]:
            return [f"{self.root}/data/{dataset}/shuffled.gz"]
        return self.given_reads(dataset)

    def given_reads(self, dataset: str) -> list[str]:
        return self._files["datasets", dataset]

    def minimap2(self, dataset: str, ending: str) -> list[str]:
        """Its overlaps (paf) or its time and memory (json), if it runs."""
        return [] if self.why_not("minimap2") else [f"{self.root}/data/{dataset}/minimap2.{ending}"]

    def badread_shards(self, dataset: str) -> list[str]:
        shards = range(self.datasets[dataset]["simulate"]["shards"])
        return [f"{self.root}/data/{dataset}/shard_{shard}.fastq" for shard in shards]

    def truth(self, dataset: str) -> str:
        return f"{self.root}/data/{dataset}/truth.tsv.gz"

    def label(self, dataset: str) -> str:
        """The line under a figure that says what its data is."""
        entry = self.datasets[dataset]
        genomes = self.config["genomes"].get(entry.get("genomes"), {})
        source = f"{'synthetic ' if 'synthetic' in genomes else ''}genomes '{entry.get('genomes')}'"
        if simulate := entry.get("simulate"):
            amount = f"{parse_count(simulate['reads']):,}" if "reads" in simulate else f"{simulate['quantity']} of"
            simulator = " by Badread" if simulate["simulator"] == "badread" else ""
            text = f"{amount} reads simulated{simulator} from {source}"
        else:
            text = f"given reads, against {source}" if genomes else "given reads"
        return ". ".join(filter(None, [f"Data set '{dataset}': {text}", entry.get("note"), genomes.get("note")]))

    def label_beside_minimap2(self, dataset: str) -> str:
        why_not = self.why_not("minimap2")
        return self.label(dataset) + (f". minimap2 was not run: {why_not}" if why_not else "")

    def sweep_label(self) -> str:
        _, _, description = self.label_beside_minimap2(next(iter(self.sweep))).partition(": ")
        return f"Each point: {description}"

    def large_run_input(self, dataset: str) -> dict[str, Any]:
        """Our own simulator feeds Fig 10 directly, with no file in between."""
        if self.simulator(dataset) == "porestream":
            return {"genomes": self.genomes(dataset), "_abundance": self.abundance_table(dataset)}
        return {"reads": self.reads(dataset), "truth": self.truth(dataset)}

    def _ordinary_datasets(self) -> list[str]:
        """Those that an experiment takes unless the config lists others."""
        special = {*self.sweep, self.paper.get("large_run", {}).get("dataset"), self.config["otu"].get("long_stream")}
        return [name for name in self.datasets if name not in special]

    def streaming_otu_datasets(self) -> list[str]:
        with_genomes = [name for name in self._ordinary_datasets() if "genomes" in self.datasets[name]]
        return list(self.paper.get("datasets", with_genomes))

    def log_datasets(self) -> list[str]:
        return [name for name, entry in self.datasets.items() if entry.get("simulate", {}).get("abundance") == "log"]

    def streaming_otu_tables(self) -> list[str]:
        items = ["fig2.example", "fig3.example"]
        items += [f"fig{number}.{name}" for name in self.streaming_otu_datasets() for number in range(4, 10)]
        if "large_run" in self.paper:
            items.append(f"fig10.{self.paper['large_run']['dataset']}")
        if not self.why_not("minimap2"):
            items += [f"minimap2.{name}" for name in self.paper["peer_datasets"]]
        items += [f"speed.{name}" for name in self.paper["peer_datasets"]]
        return [f"{self.root}/streaming_otu/{item}.tsv" for item in items]

    def otu_datasets(self) -> list[str]:
        return list(self.config["otu"].get("datasets", self._ordinary_datasets()))

    def otu_tables(self) -> list[str]:
        otu = self.config["otu"]
        items = [f"accuracy.{name}" for name in self.otu_datasets() if "genomes" in self.datasets[name]]
        items += [f"{item}.{name}" for name in otu["benchmark_datasets"] for item in ("detector", "benchmark")]
        items += ["sweep.all"] if self.sweep else []
        items += [f"long_stream.{otu['long_stream']}"] if "long_stream" in otu else []
        return [f"{self.root}/otu/{item}.tsv" for item in items]

    def targets(self) -> list[str]:
        drawn = self.streaming_otu_tables() + self.otu_tables()
        tables = [f"{self.root}/claims.tsv", *(f"{self.root}/otu/results/{name}" for name in self.otu_datasets())]
        if profiled := self.config["read_profiles"]:
            drawn.append(f"{self.root}/reads/profiles.all.tsv")
            tables.append(f"{self.root}/reads/summary.tsv")
            if not self.why_not("badread"):
                tables += [
                    f"{self.root}/reads/speed.{name}.tsv" for name in profiled if self.simulator(name) == "badread"
                ]
        return tables + [f"{table.removesuffix('tsv')}{ending}" for table in drawn for ending in _FIGURE_ENDINGS]
