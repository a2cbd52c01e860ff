rule draw:
    input:
        **EXTRACTED,
        ranked=rules.rank.output.ranked,
        edges=rules.edges.output.folder,
        networks=rules.network.output.folder,
    output:
        pathways=report(
            directory(f"{RESULTS}/pathways"),
            patterns=["{pathway}/{figure}.png"],
            caption="../report/pathway.rst",
            category="{analysis}",
            subcategory="Figures",
            labels={"pathway": "{pathway}", "figure": "{figure}"},
        ),
        details=directory(f"{WORK}/details"),
        warnings=f"{WORK}/draw_warnings.json",
    log:
        f"{LOGS}/{{analysis}}/draw.log",
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **asking(for_details),
    params:
        settings=compared("edges", "test.calibration", "test.s0", "test.p", "screen.details"),
        version=__version__,
    message:
        "{wildcards.analysis}: write each detailed pathway's tables, graph and figures."
    script:
        "../../scripts/draw.py"


rule report:
    input:
        **EXTRACTED,
        ranked=rules.rank.output.ranked,
        details=rules.draw.output.details,
        figures=rules.draw.output.pathways,
        dataset_files=source_file("dataset", "dataset_files.json"),
        gene_set_files=source_file("pathways", "gene_set_files.json"),
        warnings=warning_files,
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
        headline=f"{WORK}/headline.txt",
    log:
        f"{LOGS}/{{analysis}}/report.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **asking(for_reading),
    params:
        settings=settings(),
        version=__version__,
    message:
        "{wildcards.analysis}: write the analysis's tables and its report."
    script:
        "../../scripts/report.py"
