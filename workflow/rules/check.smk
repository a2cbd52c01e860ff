# The target `check`: false alarms and power on each analysis's own samples.

CHECK_FILES = {
    "page": "check.html",
    "false_alarms": "check_false_alarms.tsv",
    "power": "check_power.tsv",
    "forecast": "check_forecast.tsv",
}


rule check:
    input:
        expand(f"{RESULTS}/check.html", analysis=[each.name for each in settings.analyses]),


rule check_analysis:
    input:
        **EXTRACTED,
        stale=rerun_if_stale("check"),
    output:
        **{key: f"{RESULTS}/{name}" for key, name in CHECK_FILES.items()},
        headline=f"{WORK}/check_headline.txt",
    log:
        f"{LOGS}/{{analysis}}/check.log",
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **resources_for(checking_job),
    params:
        recipe=recipe_of("check"),
    message:
        "{wildcards.analysis}: test random splits and subsamples."
    script:
        "../../scripts/check.py"


use rule check_analysis as check_groups with:
    input:
        **PARTS,
        stale=rerun_if_stale("check"),
    output:
        **{key: f"{JOINT_RESULTS}/{name}" for key, name in CHECK_FILES.items()},
        headline=f"{JOINT_WORK}/check_headline.txt",
    log:
        f"{LOGS}/{{joint}}/check.log",
    resources:
        **resources_for(for_all_parts(checking_job)),
    message:
        "{wildcards.joint}: test random splits and subsamples."
