# omegadiff: which genes work together differently in my two groups?
#
#     snakemake --cores all                            the bundled example, config.yaml
#     snakemake --cores all --configfile study.yaml    your own study
#     snakemake --cores all check                      false alarms and power on its samples
#     snakemake --cores all simulation                 the paper's size and power study

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"  # reads and checks the config
include: "workflow/rules/lookups.smk"
include: "workflow/rules/resources.smk"
include: "workflow/rules/inputs.smk"  # download, read, extract
include: "workflow/rules/statistics.smk"  # test, rank, edges, network
include: "workflow/rules/outputs.smk"  # draw, report
include: "workflow/rules/joint.smk"  # more than two groups, and several cohorts
include: "workflow/rules/check.smk"
include: "workflow/rules/simulation.smk"


rule all:
    default_target: True
    input:
        expand(f"{RESULTS}/report.html", analysis=jobs.reports),


onstart:
    if not (find_spec("numba") or workflow.deployment_settings.deployment_method):
        refuse(NOT_INSTALLED)
    if workflow.touch:
        say(f"{WARNING_MARK}--touch changes only dates. Results that are out of date stay so.")


onsuccess:
    drop_unneeded(jobs, workflow.config_settings.configfiles)
    say(ending.answers())
    say(ending.overtaken())


onerror:
    say(ending.answers())  # of the analyses that did finish
    say(ending.failures())
