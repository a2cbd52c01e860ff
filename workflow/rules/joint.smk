# Results made from several two-group analyses: the comparisons of `groups.compare` and
# `groups.by`, or the cohorts of `combine`. These are the "parts" of a "joint" result.


# Only the data can tell the values of `groups.by`, so the jobs after this one are planned later.
checkpoint split:
    input:
        inputs_of("split"),
    output:
        product_of("split"),
        shares=shares_of("split"),
    log:
        log_of("split"),
    wildcard_constraints:
        analysis=jobs.analysis_pattern,
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("split", reading_job),
    params:
        recipe=recipe_of("split"),
    message:
        "{wildcards.analysis}: prepare the whole study, and cut it into its comparisons."
    script:
        "../../scripts/step.py"


rule extract_value:
    input:
        inputs_of("extract_value"),
    output:
        product_of("extract_value"),
    log:
        log_of("extract_value"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("extract_value", small_job),
    params:
        recipe=recipe_of("extract_value"),
    message:
        "{wildcards.analysis}: take the study that was prepared for this comparison."
    script:
        "../../scripts/step.py"


rule overlap:
    input:
        inputs_of("overlap"),
    output:
        product_of("overlap"),
    log:
        log_of("overlap"),
    priority: 1  # a refusal should not wait for the tests
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("overlap", reading_job),
    params:
        recipe=recipe_of("overlap"),
    message:
        "{wildcards.joint}: check that the cohorts share no sample."
    script:
        "../../scripts/step.py"


rule join:
    input:
        inputs_of("join"),
    output:
        product_of("join"),
        shares=shares_of("join"),
    log:
        log_of("join"),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **resources_for("join", ranking_job),
    params:
        recipe=recipe_of("join"),
    message:
        "{wildcards.joint}: join the comparisons or cohorts."
    script:
        "../../scripts/step.py"


rule rank_comparison:
    input:
        inputs_of("rank_comparison"),
    output:
        product_of("rank_comparison"),
    log:
        log_of("rank_comparison"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("rank_comparison", small_job),
    params:
        recipe=recipe_of("rank_comparison"),
    message:
        "{wildcards.analysis}: take the q-values that allow for every comparison."
    script:
        "../../scripts/step.py"


rule joint_pairs:
    input:
        inputs_of("joint_pairs"),
    output:
        product_of("joint_pairs"),
    log:
        log_of("joint_pairs"),
    conda:
        ENVIRONMENT
    threads: MOST_THREADS
    resources:
        **resources_for("joint_pairs", detailing_job),
    params:
        recipe=recipe_of("joint_pairs"),
    message:
        "{wildcards.joint}: test the gene pairs over all groups or cohorts."
    script:
        "../../scripts/step.py"


rule joint_report:
    input:
        inputs_of("joint_report"),
    output:
        page=report(
            f"{JOINT_RESULTS}/report.html",
            caption="../report/joint.rst",
            category="{joint}",
            labels={"file": "report"},
        ),
        table=f"{JOINT_RESULTS}/pathways.tsv",
        state=f"{JOINT_RESULTS}/analysis.npz",
        comparisons=f"{JOINT_RESULTS}/comparisons.tsv",
        headline=product_of("joint_report"),
    log:
        log_of("joint_report"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **resources_for("joint_report", reading_job),
    params:
        recipe=recipe_of("joint_report"),
    message:
        "{wildcards.joint}: write the joint tables and report."
    script:
        "../../scripts/joint_report.py"
