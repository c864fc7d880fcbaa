# Snakemake reads this on every run, so that the same command carries on after a kill.
rerun-incomplete: true
nolock: true    # a killed run would leave Snakemake's lock behind; `onstart` takes one that dies with the run
