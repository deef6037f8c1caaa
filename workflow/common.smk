import gc

import console
import hooks
from dispatch import Dispatcher
from plan import Plan

# Snakemake builds millions of lasting objects. Collecting less often shortens every start.
gc.set_threshold(200_000)

plan = Plan.or_exit(config)
dispatch = Dispatcher(plan, workflow)
R = plan.results


wildcard_constraints:
    name=r"[^/]+",
    kind="specimens|groups",
    first=r"\d+",
    last=r"\d+",


onstart:
    if workflow.non_local_exec:
        hooks.check_for_cluster(plan)
    console.calm(workflow.output_settings.verbose)
    console.show(plan.catalog.notes + hooks.tidy(plan))


onsuccess:
    console.show(hooks.finish(plan))


rule open_study:
    """Redo everything if Snakemake's records are lost, or another run has written the results."""
    output:
        token=plan.token,
    log:
        touch(f"{R}/logs/open_study.log"),
    localrule: True
    run:
        hooks.claim_results(plan)
