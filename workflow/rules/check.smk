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
        inputs_of("check"),
    output:
        **{key: f"{RESULTS}/{name}" for key, name in CHECK_FILES.items()},
        headline=product_of("check"),
    log:
        log_of("check"),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **resources_for("check", checking_job),
    params:
        recipe=recipe_of("check"),
    message:
        "{wildcards.analysis}: test random splits and subsamples."
    script:
        "../../scripts/check.py"


use rule check_analysis as check_groups with:
    wildcard_constraints:
        analysis=jobs.joint_pattern,
