from porestream.study.steps import run_step

run_step(snakemake)
