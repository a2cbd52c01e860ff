# Downloads run on the submitting machine, since compute nodes often have no internet. The files
# themselves are no rule's output, so that Snakemake never deletes one.


rule download_dataset:
    input:
        inputs_of("download_dataset"),
        files=study_files,
    output:
        product_of("download_dataset"),
    log:
        log_of("download_dataset"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("download_dataset", small_job),
    params:
        recipe=recipe_of("download_dataset"),
    message:
        "Fetch the study, or find its files on disk, and record their checksums."
    script:
        "../../scripts/step.py"


rule download_pathways:
    input:
        inputs_of("download_pathways"),
    output:
        product_of("download_pathways"),
    log:
        log_of("download_pathways"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("download_pathways", small_job),
    params:
        recipe=recipe_of("download_pathways"),
    message:
        "Fetch the gene sets, or find their file on disk, and record its checksum."
    script:
        "../../scripts/step.py"


rule download_named_by:
    input:
        inputs_of("download_named_by"),
    output:
        product_of("download_named_by"),
    log:
        log_of("download_named_by"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("download_named_by", small_job),
    params:
        recipe=recipe_of("download_named_by"),
    message:
        "Fetch the gene sets that only name the modules, and record their checksums."
    script:
        "../../scripts/step.py"


rule download_annotations:
    input:
        inputs_of("download_annotations"),
    output:
        product_of("download_annotations"),
    log:
        log_of("download_annotations"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("download_annotations", small_job),
    params:
        recipe=recipe_of("download_annotations"),
    message:
        "Find the files that only label the results, and record their checksums."
    script:
        "../../scripts/step.py"


rule read_dataset:
    input:
        inputs_of("read_dataset"),
    output:
        product_of("read_dataset"),
    log:
        log_of("read_dataset"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("read_dataset", reading_job),
    params:
        recipe=recipe_of("read_dataset"),
    message:
        "Parse the matrix once, however many analyses use it."
    script:
        "../../scripts/step.py"


rule extract:
    input:
        inputs_of("extract"),
    output:
        product_of("extract"),
    log:
        log_of("extract"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("extract", reading_job),
    params:
        recipe=recipe_of("extract"),
    message:
        "{wildcards.analysis}: choose the two groups, put the values on a log scale, and find each pathway's genes."
    script:
        "../../scripts/step.py"
