"""What the config's npgraph samples ask for, in the terms that the rules need."""

from typing import Any

from porestream.study.harness.plan import Plan, figures_of

_ISOLATE_METHODS = ("graph", "hybridspades", "unicycler", "greedy", "votes", "alignment", "minimap2")
_PEER_OF = {"hybridspades": "spades", "unicycler": "unicycler", "minimap2": "minimap2"}


class Samples:
    """Gives the files and labels of each sample. A file that a sample may lack comes as a list of one or none."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.settings: dict[str, dict[str, Any]] = plan.config["npgraph"]["samples"]
        self.isolates = [name for name, sample in self.settings.items() if not sample["community"]]
        self.communities = [name for name, sample in self.settings.items() if sample["community"]]
        self._graphs = {
            name: plan.locate(sample.get("graph", []), ["npgraph", "samples", name, "graph"])
            for name, sample in self.settings.items()
        }

    def assembler(self, sample: str) -> str:
        """Return what makes the sample's graph. Our own stands in for SPAdes where that cannot run."""
        return "porestream" if self._plan.why_not("spades") else str(self.settings[sample]["assembler"])

    def short_reads(self, sample: str, is_wanted: bool = True) -> list[str]:
        settings = self.settings[sample]
        return self._plan.numbered([settings["short_reads"]]) if is_wanted and "short_reads" in settings else []

    def long_reads(self, sample: str) -> str:
        return self._plan.numbered([self.settings[sample]["long_reads"]])[0]

    def given_graph(self, sample: str) -> list[str]:
        return self._graphs[sample]

    def bins(self, sample: str) -> list[str]:
        bins = self.settings[sample].get("bins")
        if bins == "metabat":
            return [] if self._plan.why_not("metabat") else [f"{self._plan.root}/npgraph/runs/{sample}/bins.tsv"]
        return [bins] if bins else []

    def inputs(self) -> list[str]:
        """Return the graphs and bin files that the user gives."""
        bins = [sample["bins"] for sample in self.settings.values() if sample.get("bins", "metabat") != "metabat"]
        return [graph for graphs in self._graphs.values() for graph in graphs] + bins

    def genomes(self, samples: list[str]) -> list[str]:
        return [self._plan.genomes(self.settings[sample]["long_reads"]) for sample in samples]

    def truths(self, samples: list[str]) -> list[str]:
        return [self._plan.truth(self.settings[sample]["long_reads"]) for sample in samples]

    def why_not(self, sample: str) -> dict[str, str]:
        """Return the reason for each method that is not run on the sample."""
        reasons = {}
        for method, peer in _PEER_OF.items():
            if reason := self._plan.why_not(peer):
                reasons[method] = reason
            elif method != "minimap2" and method not in self.settings[sample]["beside"]:
                reasons[method] = f"{method}, for the samples that do not ask for it"
        return reasons

    def folders(self, samples: list[str], *methods: str) -> list[str]:
        """Return the result folders of these methods, or of all, that are run on the samples."""
        return [
            f"{self._plan.root}/npgraph/runs/{sample}/{method}"
            for sample in samples
            for method in methods or _ISOLATE_METHODS
            if method not in self.why_not(sample)
        ]

    def is_even(self, sample: str) -> bool:
        simulate = self._plan.datasets[self.settings[sample]["long_reads"]].get("simulate", {})
        return bool(simulate.get("abundance", "even") == "even")

    def label(self, sample: str) -> str:
        """Return the line under a figure that says what the sample's graph and reads are."""
        settings = self.settings[sample]
        graph = "a given graph"
        if "graph" not in settings:
            names = {
                "porestream": f"porestream's cleaned graph (k = {settings['k']})",
                "spades": "SPAdes' graph",
                "metaspades": "metaSPAdes' graph",
            }
            graph = f"{names[self.assembler(sample)]} of {self._plan.description(settings['short_reads'])}"
        binned = ", with MetaBAT's bins" if settings.get("bins") == "metabat" and self.bins(sample) else ""
        _, _, reads = self._plan.label(settings["long_reads"]).partition(": ")
        return f"'{sample}': {graph}{binned}, and {reads}"

    def labels(self, samples: list[str]) -> dict[str, str]:
        return {sample: self.label(sample) for sample in samples}

    def tables(self) -> list[str]:
        items = ["table1.all", "table2.all", "junctions.all", "dots.all", "fig2.all"] if self.isolates else []
        items += ["fig3.example", *(f"fig4.{sample}" for sample in self.isolates), "fig5.example"]
        items += ["table3.all"] if self.communities else []
        return [f"{self._plan.root}/npgraph/{item}.tsv" for item in items]

    def targets(self) -> list[str]:
        return figures_of(self.tables())
