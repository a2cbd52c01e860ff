# Applies to every run. Snakemake looks for it as profiles/default, which is a link to here.
rerun-incomplete: true # so that an interrupted run resumes
quiet: [reason, host]
