# snakemake --profile workflow/profiles/slurm        See docs/clusters.md.
executor: slurm
jobs: 50
cores: 2 # for one job or group of jobs; every node has these, so raise it if yours have more
local-cores: 1 # downloads run on the submitting node
retries: 2 # each retry doubles the memory and time asked for
latency-wait: 60

# squeue works on every cluster, and sacct only with an accounting database.
slurm-status-command: squeue
# Do not lower this. The plugin waits up to 180 s between checks, and turns to sacct only if squeue
# forgets a finished job (MinJobAge) within three times this. A forgotten job is awaited for ever.
slurm-init-seconds-before-status-checks: 65

# Jobs that take seconds share an allocation.
groups:
  read_dataset: prepare
  extract: prepare
  rank_comparison: finish
  edges: finish
  network: finish
  module_networks: finish
  draw: finish
  report: finish
  joint_pairs: finish_jointly
  joint_report: finish_jointly
# If your site needs them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
