from omegadiff._pipeline.overlap import refuse_shared_samples
from omegadiff._pipeline.shared.job import job
from omegadiff._pipeline.shared.parts import load_parts
from omegadiff._settings.config import SharedSettings

with job(snakemake, SharedSettings):
    refuse_shared_samples(snakemake.wildcards.joint, load_parts(snakemake))
