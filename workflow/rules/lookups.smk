# The settings and the files that each job needs.

from omegadiff._runtime.jobs import MANIFESTS
from omegadiff._runtime.publishing import holds_outdated
from omegadiff._sources.download.manifest import can_be_completed


def recipe_of(rule):
    """The version, settings and input files that a job's results are made from."""

    def recipe(wildcards):
        if "source" in wildcards.keys():
            return jobs.source_recipe(rule, wildcards.source)
        if "analysis" in wildcards.keys():
            return jobs.recipe(rule, wildcards.analysis, wildcards.get("batch", ""))
        if "joint" in wildcards.keys():
            return jobs.recipe(rule, wildcards.joint)
        return jobs.simulation_recipe(rule, wildcards.get("batch", ""))

    return recipe


def rerun_if_stale(rule):
    """An input that is newer than the job's results, unless their receipt is up to date."""

    def mark(wildcards):
        stale = workflow.is_main_process and not is_current(recipe_of(rule)(wildcards))
        return START_MARK if stale else ancient(START_MARK)

    return mark


def rerun_if_completable(block):
    """For a download: also rerun if a file that it had to go without can now be had."""
    usual = rerun_if_stale(f"download_{block}")

    def mark(wildcards):
        manifest = f"{jobs.work}/_sources/{wildcards.source}/{MANIFESTS[block]}"
        if workflow.is_main_process and can_be_completed(manifest, jobs.config.mirrors):
            return START_MARK
        return usual(wildcards)

    return mark


def rerun_if_untidy(rule):
    """For a report: also rerun if its folder has results that today's config does not make."""

    def mark(wildcards):
        (name,) = jobs.served_by(dict(wildcards.items()))
        if not workflow.is_main_process:
            return ancient(START_MARK)
        tidy = is_current(recipe_of(rule)(wildcards)) and not holds_outdated(jobs, name)
        return ancient(START_MARK) if tidy else START_MARK

    return mark


def study_manifest(wildcards):
    """The list of files of the study that these pathways are for. It names the organism."""
    return jobs.source_file(jobs.user_of(wildcards.source).name, "dataset", MANIFESTS["dataset"])


def source_file(block, name):
    """A file of the dataset or the gene sets that an analysis uses."""
    return lambda wildcards: jobs.source_file(
        jobs.served_by(dict(wildcards.items()))[0], block, name
    )


def ranked_file(wildcards):
    """One of several comparisons takes its q-values from all of them together."""
    among_several = jobs.analyses[wildcards.analysis].groups.is_several
    return f"{jobs.work}/{wildcards.analysis}/{'ranked_jointly' if among_several else 'ranked'}.npz"


def batch_files(wildcards):
    count = jobs.batches(wildcards.analysis)
    return [f"{jobs.work}/{wildcards.analysis}/tests/{batch}.npz" for batch in range(count)]


def warning_files(wildcards):
    sources = [
        source_file("dataset", "download_warnings.json"),
        source_file("dataset", "read_warnings.json"),
        source_file("pathways", "gene_set_warnings.json"),
    ]
    return [source(wildcards) for source in sources] + [
        f"{jobs.work}/{wildcards.analysis}/{stage}_warnings.json"
        for stage in ("extract", "rank", "edges", "draw")
    ]
