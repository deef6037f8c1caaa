# snakemake --profile profiles/slurm, or: euclid-tissue run DIR --profile slurm
executor: slurm
jobs: 100
latency-wait: 30
