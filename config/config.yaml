# The demo: offline, with no external program. README.md in this folder explains every key.
seed: 1

genomes:
  synthetic:
    synthetic: {species: 8, size: 500K}

datasets:
  even:
    genomes: synthetic
    simulate: {reads: 30K, preset: r9}
  log:
    genomes: synthetic
    simulate: {reads: 30K, preset: r9, abundance: log}
  long_run:
    genomes: synthetic
    simulate: {reads: 250K, preset: r9}

streaming_otu:
  large_run: {dataset: long_run, memory_cap: 512M}

otu:
  benchmark_datasets: [even]
  sweep: {genomes: synthetic, reads: 15K}
  long_stream: long_run
