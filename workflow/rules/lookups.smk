# The settings and the files that each job needs.


def settings(*keys):
    """Only the named settings, so that only a change to them reruns the rule."""
    return lambda wildcards: plan.settings(wildcards.analysis, *keys)


def compared(*keys):
    return settings("standardize", "normal_scores", *keys)


def batch_settings(wildcards):
    chosen = compared(
        *("name", "seed", "pathways.min_genes", "screen.details"),
        *("test.resamples", "test.kappa", "test.s0", "test.p"),
    )(wildcards)
    lowest_stop = max(0.1, 2 * config["test"]["alpha"])
    batches = plan.batches(wildcards.analysis)
    return chosen | {"lowest_stop": lowest_stop, "batches": batches}


def source_file(block, name):
    """A file of the dataset or the gene sets that an analysis uses."""
    return lambda wildcards: (
        f"{plan.work}/_sources/{plan.source_of(wildcards.analysis, block)}/{name}"
    )


def batch_folders(wildcards):
    count = plan.batches(wildcards.analysis)
    return [f"{plan.work}/{wildcards.analysis}/tests/{batch}" for batch in range(count)]


def warning_files(wildcards):
    sources = [
        source_file("dataset", "download_warnings.json"),
        source_file("dataset", "read_warnings.json"),
        source_file("pathways", "gene_set_warnings.json"),
    ]
    return [source(wildcards) for source in sources] + [
        f"{plan.work}/{wildcards.analysis}/{stage}_warnings.json"
        for stage in ("extract", "rank", "edges", "draw")
    ]


def simulation_settings(wildcards):
    return {key: value for key, value in config["simulation"].items() if key != "jobs"}
