rule modules:
    input:
        inputs_of("modules"),
    output:
        product_of("modules"),
    log:
        log_of("modules"),
    wildcard_constraints:
        analysis=jobs.analysis_pattern,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("modules", searching_job),
    params:
        recipe=recipe_of("modules"),
    message:
        "{wildcards.analysis}: find the modules among all the genes, test them, and name them."
    script:
        "../../scripts/step.py"


rule test:
    input:
        inputs_of("test"),
    output:
        product_of("test"),
    log:
        log_of("test"),
    conda:
        ENVIRONMENT
    threads: batch_threads
    resources:
        **resources_for("test", testing_job),
    params:
        recipe=recipe_of("test"),
    message:
        "{wildcards.analysis}: standardize and test one batch of pathways."
    script:
        "../../scripts/step.py"


rule partners:
    input:
        inputs_of("partners"),
    output:
        product_of("partners"),
    log:
        log_of("partners"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("partners", detailing_job),
    params:
        recipe=recipe_of("partners"),
    message:
        "{wildcards.analysis}: compare each named gene's correlation with every other gene."
    script:
        "../../scripts/step.py"


rule rank:
    input:
        inputs_of("rank"),
    output:
        product_of("rank"),
    log:
        log_of("rank"),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **resources_for("rank", ranking_job),
    params:
        recipe=recipe_of("rank"),
    message:
        "{wildcards.analysis}: draw further where a p-value is at its floor, compare with random gene sets, and rank the pathways."
    script:
        "../../scripts/step.py"


rule edges:
    input:
        inputs_of("edges"),
    output:
        product_of("edges"),
    log:
        log_of("edges"),
    conda:
        ENVIRONMENT
    threads: share_of_the_cores(2)
    resources:
        **resources_for("edges", detailing_job),
    params:
        recipe=recipe_of("edges"),
    message:
        "{wildcards.analysis}: test the genes and pairs of the detailed pathways, and find their cores."
    script:
        "../../scripts/step.py"


rule network:
    input:
        inputs_of("network"),
    output:
        product_of("network"),
    log:
        log_of("network"),
    conda:
        ENVIRONMENT
    threads: share_of_the_cores(2)
    resources:
        **resources_for("network", detailing_job),
    params:
        recipe=recipe_of("network"),
    message:
        "{wildcards.analysis}: estimate the differential network of the detailed pathways."
    script:
        "../../scripts/step.py"


rule module_networks:
    input:
        inputs_of("module_networks"),
    output:
        product_of("module_networks"),
    log:
        log_of("module_networks"),
    conda:
        ENVIRONMENT
    threads: share_of_the_cores(2)
    resources:
        **resources_for("module_networks", detailing_job),
    params:
        recipe=recipe_of("module_networks"),
    message:
        "{wildcards.analysis}: test the pairs of the leading modules, and estimate their networks."
    script:
        "../../scripts/step.py"
