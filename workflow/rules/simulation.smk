rule simulate:
    input:
        markers(plan.work),
    output:
        pvalues=f"{plan.work}/_simulation/{{batch}}.tsv",
    log:
        f"{LOGS}/_simulation/{{batch}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **asking(for_simulating),
    params:
        settings=simulation_settings,
        jobs=plan.simulation_jobs(),
        seed=config["seed"],
        version=__version__,
    message:
        "One job's share of the replications."
    script:
        "../../scripts/simulate.py"


rule simulation:
    input:
        expand(rules.simulate.output.pvalues, batch=range(plan.simulation_jobs())),
    output:
        table=f"{plan.outdir}/simulation/power.tsv",
        figures=report(
            expand(
                f"{plan.outdir}/simulation/model{{model}}.{{suffix}}",
                model=set(config["simulation"]["models"]),
                suffix=["png", "svg", "pdf"],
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
        **asking(little),
    params:
        settings=simulation_settings,
        alpha=config["test"]["alpha"],
        version=__version__,
    message:
        "The paper's study of size and power: one table, and a figure for each model."
    script:
        "../../scripts/simulation.py"
