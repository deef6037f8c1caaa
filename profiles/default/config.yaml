# Snakemake picks this profile up by itself.

# Jobs run in threads that hand their work to long-lived worker processes (workflow/dispatch.py).
force-use-threads: true
# The default scheduler solves an integer program at each step, which takes longer than our jobs.
scheduler: greedy
# Weighing every ready job at each step makes the time grow with the square of the study's size.
scheduler-subsample: 64
max-jobs-per-timespan: 10000/1s
# After a crash, redo the jobs that were cut off.
rerun-incomplete: true
