RUN = f"{ROOT}/npgraph/runs/{{sample}}"
ASSEMBLERS = plan.peer_path("assemblers", "spades", "unicycler", "metabat", "minimap2")


rule npgraph_examples:
    """Fig 3 and 5: the worked examples."""
    output:
        fig3=f"{ROOT}/npgraph/fig3.example.tsv",
        fig5=f"{ROOT}/npgraph/fig5.example.tsv",
    log:
        f"{ROOT}/logs/npgraph/examples.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes(),
        runtime=minutes(),
    params:
        step="papers.npgraph.examples:worked_examples",
    script:
        "../scripts/step.py"


rule npgraph_graph:
    """A sample's short-read graph: our own, SPAdes' or a given one."""
    input:
        short_reads=lambda wildcards: samples.short_reads(wildcards.sample, not samples.given_graph(wildcards.sample)),
        given=lambda wildcards: samples.given_graph(wildcards.sample),
        peer_path=ASSEMBLERS,
    output:
        folder=directory(f"{RUN}/graph"),
    log:
        f"{ROOT}/logs/npgraph/graph.{{sample}}.log",
    conda:
        ENVS / "porestream.yaml"
    threads: ALL_CORES
    resources:
        mem_mb=megabytes("4G", per_input_mb=5),
        runtime=minutes(per_input_gb=240),
    params:
        step="papers.npgraph.assemblers:make_graph",
        assembler=lambda wildcards: samples.assembler(wildcards.sample),
        k=lambda wildcards: samples.settings[wildcards.sample]["k"],
    script:
        "../scripts/step.py"


rule npgraph_bins:
    """MetaBAT's bins of the segments."""
    input:
        graph=f"{RUN}/graph",
        peer_path=ASSEMBLERS,
    output:
        bins=f"{RUN}/bins.tsv",
    log:
        f"{ROOT}/logs/npgraph/bins.{{sample}}.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 2
    resources:
        mem_mb=megabytes("2G"),
        runtime=minutes(30),
    params:
        step="papers.npgraph.assemblers:metabat",
        seed=plan.seed,
    script:
        "../scripts/step.py"


rule npgraph_assemble:
    """One method on one sample, with its time and memory."""
    input:
        graph=f"{RUN}/graph",
        long_reads=lambda wildcards: samples.long_reads(wildcards.sample),
        short_reads=lambda wildcards: samples.short_reads(wildcards.sample, wildcards.method == "hybridspades"),
        bins=lambda wildcards: samples.bins(wildcards.sample),
        peer_path=ASSEMBLERS,
    output:
        folder=directory(f"{RUN}/{{method}}"),
    log:
        f"{ROOT}/logs/npgraph/{{method}}.{{sample}}.log",
    conda:
        ENVS / "porestream.yaml"
    threads: ALL_CORES
    resources:
        mem_mb=megabytes("4G", per_input_mb=5),
        runtime=minutes(per_input_gb=480),
    params:
        step="papers.npgraph.assemblers:assemble",
        method=lambda wildcards: wildcards.method,
    script:
        "../scripts/step.py"


rule npgraph_table1:
    """Size, contiguity, faults and CPU time by method."""
    input:
        folders=samples.folders(samples.isolates),
        genomes=samples.genomes(samples.isolates),
    output:
        table=f"{ROOT}/npgraph/table1.all.tsv",
    log:
        f"{ROOT}/logs/npgraph/table1.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes("2G"),
        runtime=minutes(30),
    params:
        step="papers.npgraph.tables:table1",
        labels=samples.labels(samples.isolates),
        why_not={sample: samples.why_not(sample) for sample in samples.isolates},
    script:
        "../scripts/step.py"


rule npgraph_table2:
    """Each replicon, circular or not."""
    input:
        folders=samples.folders(samples.isolates, "unicycler", "alignment"),
        genomes=samples.genomes(samples.isolates),
    output:
        table=f"{ROOT}/npgraph/table2.all.tsv",
    log:
        f"{ROOT}/logs/npgraph/table2.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes("2G"),
        runtime=minutes(30),
    params:
        step="papers.npgraph.tables:table2",
        labels=samples.labels(samples.isolates),
    script:
        "../scripts/step.py"


rule npgraph_junctions:
    """The junctions that the reads span, and those that were joined."""
    input:
        folders=samples.folders(samples.isolates, "graph", "unicycler", "votes", "alignment"),
        genomes=samples.genomes(samples.isolates),
        truths=samples.truths(samples.isolates),
    output:
        table=f"{ROOT}/npgraph/junctions.all.tsv",
    log:
        f"{ROOT}/logs/npgraph/junctions.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes("2G"),
        runtime=minutes(30),
    params:
        step="papers.npgraph.tables:junctions",
        labels=samples.labels(samples.isolates),
    script:
        "../scripts/step.py"


rule npgraph_dots:
    """The assemblies against the finished genomes."""
    input:
        folders=samples.folders(samples.isolates, "alignment"),
        genomes=samples.genomes(samples.isolates),
    output:
        table=f"{ROOT}/npgraph/dots.all.tsv",
    log:
        f"{ROOT}/logs/npgraph/dots.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes("2G"),
        runtime=minutes(30),
    params:
        step="papers.npgraph.tables:dots",
        labels=samples.labels(samples.isolates),
    script:
        "../scripts/step.py"


rule npgraph_fig2:
    """N50 against reads."""
    input:
        folders=samples.folders(samples.isolates, "alignment", "greedy"),
        genomes=samples.genomes(samples.isolates),
    output:
        table=f"{ROOT}/npgraph/fig2.all.tsv",
    log:
        f"{ROOT}/logs/npgraph/fig2.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes(),
        runtime=minutes(),
    params:
        step="papers.npgraph.tables:fig2",
        labels=samples.labels(samples.isolates),
    script:
        "../scripts/step.py"


rule npgraph_fig4:
    """The graph before and after."""
    input:
        graph=f"{RUN}/graph",
        resolved=f"{RUN}/alignment",
        genomes=lambda wildcards: samples.genomes([wildcards.sample])[0],
    output:
        table=f"{ROOT}/npgraph/fig4.{{sample}}.tsv",
    log:
        f"{ROOT}/logs/npgraph/fig4.{{sample}}.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes("1G"),
        runtime=minutes(),
    params:
        step="papers.npgraph.tables:fig4",
        label=lambda wildcards: samples.label(wildcards.sample),
    script:
        "../scripts/step.py"


rule npgraph_table3:
    """NGA50 by species, before and after."""
    input:
        folders=samples.folders(samples.communities, "graph", "alignment"),
        genomes=samples.genomes(samples.communities),
    output:
        table=f"{ROOT}/npgraph/table3.all.tsv",
    log:
        f"{ROOT}/logs/npgraph/table3.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes("4G"),
        runtime=minutes(60),
    params:
        step="papers.npgraph.tables:table3",
        labels=samples.labels(samples.communities),
        is_even={sample: samples.is_even(sample) for sample in samples.communities},
    script:
        "../scripts/step.py"


rule npgraph_claims:
    """The paper's claims beside our values."""
    input:
        tables=samples.tables(),
    output:
        claims=f"{ROOT}/npgraph/claims.tsv",
    log:
        f"{ROOT}/logs/npgraph/claims.log",
    conda:
        ENVS / "porestream.yaml"
    threads: 1
    resources:
        mem_mb=megabytes(),
        runtime=minutes(),
    params:
        step="papers.npgraph.claims:write_claims",
    script:
        "../scripts/step.py"
