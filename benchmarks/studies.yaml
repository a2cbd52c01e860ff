# The real studies of the benchmarks. README.md explains how to use them.
#
# A study's files are FOLDER/expression.tsv.gz and FOLDER/samples.tsv under --data, unless `files`
# names them. `groups` and `dataset` are those blocks of a config, with `column: group` by default.
# `in` lists the panels that a study belongs to, and --only takes a panel's name or a study's.

leukaemia:
  files: [twogroup/ALL_chiaretti.expr.tsv.gz, twogroup/ALL_chiaretti.samples.tsv]
  groups: {column: lineage, reference: B, case: T}
  in: [contrasts]
  source: Chiaretti et al. (2004), whole arrays, from Bioconductor's ALL (Artistic-2.0)
airway_cancer:
  files: [twogroup/GDS2771_141genes.expr.tsv, twogroup/GDS2771_141genes.samples.tsv]
  groups: {column: disease_state, reference: no cancer, case: cancer}
  in: [contrasts]
  source: GEO GDS2771, 141 genes, from github.com/lilf4p/computational-health-lab
breast_tcga:
  files: [twogroup/TCGA_BRCA_lumA_vs_basal.expr.tsv.gz, twogroup/TCGA_BRCA_lumA_vs_basal.samples.tsv]
  groups: {reference: Luminal A, case: Basal-like}
  in: [contrasts]
  source: TCGA breast cancer, 139 genes, from github.com/Zhangxf-ccnu/DiffNetFDR (GPL)
breast_expo:
  folder: studies/breast_expo
  groups: {reference: ERpos, case: ERneg}
  in: [contrasts]
  source: The expO cohort, 657 genes, from github.com/bhklab/genefu (Artistic-2.0)
breast_vdx:
  folder: studies/breast_vdx
  groups: {reference: ERpos, case: ERneg}
  in: [contrasts]
  source: The VDX cohort, 657 genes, from github.com/bhklab/genefu (Artistic-2.0)
glioblastoma:
  files:
    - twogroup/TCGA_GBM_proneural_vs_mesenchymal.expr.tsv.gz
    - twogroup/TCGA_GBM_proneural_vs_mesenchymal.samples.tsv
  groups: {reference: Mesenchymal, case: Proneural}
  in: [contrasts]
  source: TCGA glioblastoma, 49 genes, from github.com/Zhangxf-ccnu/DiffGraph (GPL)
aml_1:
  folder: studies/aml_1
  groups: {reference: inv(16), case: t(8;21)}
  in: [contrasts]
  source: Acute myeloid leukaemia, from github.com/metaOmics/MetaDCN (GPL)
aml_2:
  folder: studies/aml_2
  groups: {reference: inv(16), case: t(8;21)}
  in: [contrasts]
  source: Acute myeloid leukaemia, from github.com/metaOmics/MetaDCN (GPL)
aml_3:
  folder: studies/aml_3
  groups: {reference: inv(16), case: t(8;21)}
  in: [contrasts]
  source: Acute myeloid leukaemia, from github.com/metaOmics/MetaDCN (GPL)
glioma_four_groups:
  folder: studies/glioma_four_groups
  groups: {reference: Astrocytoma, case: Oligodendroglioma}
  in: [contrasts]
  source: TCGA gliomas, 134 genes, from github.com/jardimViniciusC/BioNetStat (GPL)
neuroblastoma_counts:
  folder: studies/neuroblastoma_counts
  groups: {reference: not_amplified, case: MYCN_amplified}
  in: [contrasts]
  source: GEO GSE49711, 5,000 genes, from github.com/CenterForStatistics-UGent/SPsimSeq (GPL)
kidney_pairs:
  folder: studies/kidney_pairs
  groups: {reference: normal, case: tumour, pairs: patient}
  in: [contrasts, cancer_pairs]
  source: TCGA clear-cell kidney cancer, from github.com/Haocan223/MetaGSCA (GPL)
lusc_clock_pairs:
  folder: studies/lusc_clock_pairs
  groups: {reference: normal, case: tumour, pairs: donor}
  in: [cancer_pairs]
  source: TCGA squamous lung cancer, from github.com/ruwaa-mohamed/TCGA-LUAD (open TCGA data)
luad_clock_pairs:
  folder: studies/luad_clock_pairs
  groups: {reference: normal, case: tumour, pairs: donor}
  in: [cancer_pairs]
  source: TCGA lung adenocarcinoma, from github.com/ceccaroni1884368/DE_TCGA-LUAD (open TCGA data)
lusc_mutations:
  folder: studies/lusc_mutations
  groups: {column: NRF2_pathway, reference: WT, case: MUT}
  source: As lusc_clock_pairs, with mutations from github.com/cobrbra/ICBioMark (MIT)
luad_mutations:
  folder: studies/luad_mutations
  groups: {column: TP53, reference: WT, case: MUT}
  source: As luad_clock_pairs, with mutations from github.com/cobrbra/ICBioMark (MIT)
airway_smoking:
  folder: studies/airway_smoking
  groups: {reference: never, case: current}
  source: GEO GSE994
nci60_p53:
  folder: studies/nci60_p53
  groups: {reference: WT, case: MUT}
  source: The NCI-60 cell lines, from CRAN's GANPAdata (GPL)
dendritic_mtb:
  folder: studies/dendritic_mtb
  groups: {reference: resting, case: infected, pairs: donor}
  source: GEO GSE94116, from github.com/jdblischak/tb-suscept (CC BY 4.0)
flu_challenge:
  folder: studies/flu_challenge
  groups: {reference: asymptomatic, case: symptomatic, units: donor}
  source: GEO GSE30550, from Bioconductor's qusage (GPL)
cd4_pseudobulk:
  folder: studies/cd4_pseudobulk
  groups: {reference: sex0, case: sex1}
  source: OneK1K's CD4 T cells, from github.com/mancusolab/jaxqtl (MIT)
microglia_nuclei:
  folder: studies/microglia_nuclei
  groups: {reference: Control, case: ASD, units: donor}
  source: Single nuclei in autism, from github.com/Sun-lab/ideas_pipeline (MIT)
mouse_liver_weight:
  folder: studies/mouse_liver_weight
  groups: {reference: female, case: male}
  source: The WGCNA tutorial's mouse livers, from github.com/rafalcode/wgtute
breast_scanb:
  folder: studies/breast_scanb
  groups: {reference: ER+, case: ER-}
  source: GEO GSE96058, 8,000 genes, from github.com/LanyingWei/cosinet (LGPL-3)
breast_tcga_er:
  folder: studies/breast_tcga_er
  groups: {reference: ER+, case: ER-}
  source: TCGA breast cancer, the same genes, from github.com/a-thind/PathAnalyser (MIT)
dcanr_adr1:
  folder: studies/dcanr_adr1
  groups: {reference: wildtype, case: knockdown}
  source: Simulated by Bhuva et al. (2019), from github.com/DavisLaboratory/dcanr (GPL)
