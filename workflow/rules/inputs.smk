# Downloads run on the submitting machine, since compute nodes often have no internet. The files
# themselves are no rule's output, so that Snakemake never deletes one.


rule download_dataset:
    input:
        files=study_files,
        stale=rerun_if_completable("dataset"),
    output:
        manifest=f"{SOURCE}/dataset_files.json",
        warnings=f"{SOURCE}/download_warnings.json",
    log:
        f"{LOGS}/_sources/download_dataset_{{source}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for(small_job),
    params:
        recipe=recipe_of("download_dataset"),
        downloads=lambda wildcards: jobs.downloads,
    message:
        "Fetch the study, or find its files on disk, and record their checksums."
    script:
        "../../scripts/download_dataset.py"


rule download_pathways:
    input:
        study=study_manifest,
        stale=rerun_if_completable("pathways"),
    output:
        manifest=f"{SOURCE}/gene_set_files.json",
        warnings=f"{SOURCE}/gene_set_warnings.json",
    log:
        f"{LOGS}/_sources/download_pathways_{{source}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for(small_job),
    params:
        recipe=recipe_of("download_pathways"),
        downloads=lambda wildcards: jobs.downloads,
    message:
        "Fetch the gene sets, or find their file on disk, and record its checksum."
    script:
        "../../scripts/download_pathways.py"


rule read_dataset:
    input:
        manifest=rules.download_dataset.output.manifest,
        stale=rerun_if_stale("read_dataset"),
    output:
        dataset=f"{SOURCE}/dataset.npz",
        warnings=f"{SOURCE}/read_warnings.json",
    log:
        f"{LOGS}/_sources/read_dataset_{{source}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for(reading_job),
    params:
        recipe=recipe_of("read_dataset"),
    message:
        "Parse the matrix once, however many analyses use it."
    script:
        "../../scripts/read_dataset.py"


rule extract:
    input:
        dataset=source_file("dataset", "dataset.npz"),
        gene_sets=source_file("pathways", "gene_set_files.json"),
        stale=rerun_if_stale("extract"),
    output:
        **EXTRACTED,
        warnings=f"{WORK}/extract_warnings.json",
    log:
        f"{LOGS}/{{analysis}}/extract.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for(reading_job),
    params:
        recipe=recipe_of("extract"),
    message:
        "{wildcards.analysis}: choose the two groups, put the values on a log scale, and find each pathway's genes."
    script:
        "../../scripts/extract.py"
