# Snakemake empties a folder that is an output, and the user may keep files among the results. So
# `draw` writes under `_work`, and `report` copies from there. The files that `report` writes are
# listed beside them (see _folders.py), and a missing one makes it run again.


rule draw:
    input:
        inputs_of("draw"),
    output:
        drawn=report(
            directory(product_of("draw")),
            patterns=expand(
                "pathways/{{pathway}}/{{figure}}.{suffix}", suffix=FORMATS[:1] or "png"
            ),
            caption="../report/pathway.rst",
            category="{analysis}",
            subcategory="Figures",
            labels={"pathway": "{pathway}", "figure": "{figure}"},
        ),
    log:
        log_of("draw"),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **resources_for("draw", detailing_job),
    params:
        recipe=recipe_of("draw"),
    message:
        "{wildcards.analysis}: write the tables, the figures and the report."
    script:
        "../../scripts/draw.py"


rule report:
    input:
        inputs_of("report"),
    output:
        page=report(
            f"{RESULTS}/report.html",
            caption="../report/report.rst",
            category="{analysis}",
            subcategory="Summary",
            labels={"file": "report"},
        ),
        table=report(
            f"{RESULTS}/pathways.tsv",
            caption="../report/pathways.rst",
            category="{analysis}",
            subcategory="Summary",
            labels={"file": "table of pathways"},
        ),
        genes=f"{RESULTS}/pathway_genes.tsv",
        state=f"{RESULTS}/analysis.npz",
        headline=product_of("report"),
    log:
        log_of("report"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("report", small_job),
    params:
        recipe=recipe_of("report"),
    message:
        "{wildcards.analysis}: put the results in their folder."
    script:
        "../../scripts/report.py"
