rule simulate:
    input:
        stale=rerun_if_stale("simulate"),
    output:
        pvalues=f"{jobs.work}/_simulation/{{batch}}.tsv",
    log:
        f"{LOGS}/_simulation/{{batch}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("simulate", simulating_job),
    params:
        recipe=recipe_of("simulate"),
    message:
        "One job's share of the replications."
    script:
        "../../scripts/simulate.py"


rule simulation:
    input:
        pvalues=expand(rules.simulate.output.pvalues, batch=range(jobs.simulation_jobs())),
        stale=rerun_if_stale("simulation"),
    output:
        table=f"{jobs.outdir}/simulation/power.tsv",
        figures=report(
            expand(
                f"{jobs.outdir}/simulation/model{{model}}.{{suffix}}",
                model=set(settings.simulation.models),
                suffix=FORMATS,
            ),
            caption="../report/simulation.rst",
            category="Simulation",
        ),
    log:
        f"{LOGS}/_simulation/power.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("simulation", small_job),
    params:
        recipe=recipe_of("simulation"),
    message:
        "The paper's study of size and power: one table, and a figure for each model."
    script:
        "../../scripts/simulation.py"
