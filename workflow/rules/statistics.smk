rule test:
    input:
        **EXTRACTED,
    output:
        folder=directory(f"{WORK}/tests/{{batch}}"),
    log:
        f"{LOGS}/{{analysis}}/test_{{batch}}.log",
    conda:
        ENVIRONMENT
    threads: batch_threads
    resources:
        **asking(for_testing),
    params:
        settings=batch_settings,
        version=__version__,
    message:
        "{wildcards.analysis}: standardize and test one batch of pathways."
    script:
        "../../scripts/test.py"


rule rank:
    input:
        **EXTRACTED,
        batches=batch_folders,
    output:
        ranked=f"{WORK}/ranked.json",
        warnings=f"{WORK}/rank_warnings.json",
    log:
        f"{LOGS}/{{analysis}}/rank.log",
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **asking(for_ranking),
    params:
        settings=compared("seed", "test", "screen.details", "screen.max_resamples"),
        version=__version__,
    message:
        "{wildcards.analysis}: draw further where a p-value is at its floor, and rank the pathways by q-value."
    script:
        "../../scripts/rank.py"


rule edges:
    input:
        **EXTRACTED,
        ranked=rules.rank.output.ranked,
        batches=batch_folders,
    output:
        folder=directory(f"{WORK}/edges"),
        warnings=f"{WORK}/edges_warnings.json",
    log:
        f"{LOGS}/{{analysis}}/edges.log",
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **asking(for_details),
    params:
        settings=compared("seed", "edges.method", "test.resamples", "screen.details"),
        version=__version__,
    message:
        "{wildcards.analysis}: score every pair of genes in the detailed pathways."
    script:
        "../../scripts/edges.py"


rule network:
    input:
        **EXTRACTED,
        ranked=rules.rank.output.ranked,
    output:
        folder=directory(f"{WORK}/networks"),
    log:
        f"{LOGS}/{{analysis}}/network.log",
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **asking(for_details),
    params:
        settings=compared("seed", "network", "screen.details"),
        version=__version__,
    message:
        "{wildcards.analysis}: estimate the differential network of the detailed pathways."
    script:
        "../../scripts/network.py"
