from pathlib import Path

from omegadiff._files import whole_file
from omegadiff._pipeline.extraction import Extracted
from omegadiff._pipeline.job import job
from omegadiff._pipeline.records import load_tested
from omegadiff._pipeline.reporting import gather
from omegadiff._pipeline.summary import gene_table
from omegadiff._present.headline import headline
from omegadiff._present.report import write_report
from omegadiff._present.tables import write_table

with job(snakemake):
    given, settings = snakemake.input, snakemake.params.settings
    extracted = Extracted.load(given.study, given.pathways, settings)
    manifests = [given.dataset_files, given.gene_set_files]
    ranked = load_tested(given.ranked)
    result = gather(extracted, ranked, Path(given.details), manifests, given.warnings, settings)
    write_table(result.pathways, snakemake.output.table)
    write_table(gene_table(extracted, ranked), snakemake.output.genes)
    write_report(result, snakemake.output.page)
    with whole_file(snakemake.output.headline) as scratch:
        scratch.write_text(headline(result), encoding="utf-8")
