# The bundled examples, and every setting at its default: see docs/configuration.md.
# For your own study write a second file, such as examples/own_table.yaml. Its `analyses` replace
# those here, and it needs only the settings that it changes.

outdir: results
downloads: null # where downloads are kept; null is <outdir>/_downloads
seed: 1

analyses:
  - name: smoking
    dataset:
      file: examples/smoking/expression.tsv.gz
      samples: examples/smoking/samples.tsv
    groups: {column: smoker, reference: never, case: current}
    pathways: # may be left out, since modules need none
      gmt: examples/smoking/wikipathways.gmt
      select: [WP428] # Wnt signalling
    partners: [NQO1]

  - name: leukemia
    dataset:
      file: examples/leukemia/expression.tsv.gz # or  geo: GDS2771
      samples: examples/leukemia/samples.tsv
      annotation: examples/leukemia/probes.tsv
      scale: auto # log | linear | counts
      thin: true # for counts: give both groups the same counting noise
      probes: highest_mean # all
    groups:
      column: lineage
      reference: B
      case: T # or, for more groups,  compare: [B, T, ...]
      # trait: age  in place of the three lines above, for a column of numbers
      # against: rest  compares each group of `compare` with all the others
      # by: cell_type  makes the comparison within each value of that column
      where: {} # such as {tissue: blood}
      # pairs: patient | units: donor | merge: donor, for samples that are not independent
      independent: false # true if samples that look like single cells are independent
    pathways:
      gmt: examples/leukemia/go_pathways.gmt # or  kegg: [hsa04310] | collection: reactome | genes: [...]
      min_genes: 5
      max_genes: 500
    covariates: [] # columns of the sample sheet, such as [age, sex]
    hidden_factors: 0 # a number, or auto: takes out study-wide factors, such as unrecorded batches
    standardize: true # compare inverse correlation matrices
    normal_scores: false # true for skewed values or outliers
    partners: [] # genes to compare with every other gene, such as [CD3D]
    interactions: null # a table of known pairs of genes, to mark

combine: [] # one question in several cohorts: [{name: both, analyses: [first, second]}]

modules: # which groups of co-expressed genes change?
  enabled: true
  # Files of gene sets, or reactome | wikipathways | hallmark. The default is none: this file goes
  # with the examples, and is not used for your own analyses.
  named_by: [examples/smoking/wikipathways.gmt]

test: # does the pathway differ?
  calibration: permutation # multiplier: the paper's bootstrap
  statistic: auto # whitened | combined | adaptive
  published: true # false: leave out the published tests, which are run for comparison
  resamples: 999
  alpha: 0.05
  # The default statistic uses none of these three, so changing one makes `auto` choose another.
  kappa: 2.0
  s0: [10, 50, 100, 500, 1000, 2000]
  p: [1, 2, 3, 4, 5, .inf]

background: # does it differ more than random gene sets?
  enabled: true
  sets: auto

edges: # which genes, and which pairs of genes, differ?
  fdr: 0.1
  method: permutation # xia | liu

network: # by how much?
  method: dantzig # dtrace
  penalty: null # null chooses it by `selection`
  selection: permutation # bic | aic | cv
  loss: frobenius # l1 | sup | row_sum | spectral | nuclear
  max_edges: 250
  subsamples: 50

screen:
  details: 20 # with more pathways than this, only the best get edges, a network and figures
  always: [] # names or ids of pathways that get them whatever their rank
  max_resamples: 99999
  batches: 16

figures:
  formats: [png, svg, pdf] # fewer are quicker, and [] saves no figure files

check: # for `omegadiff run study.yaml check`
  splits: 400
  subsamples: 40
  max_pathways: 12
  select: []

simulation: # for `snakemake simulation`
  models: [1, 2, 3]
  samples: 200
  genes: 100
  changed: [20, 200, 1000, 2000]
  r: [] # empty chooses `steps` values for each panel
  steps: 5
  s0: [10, 100, 500, 1000]
  replications: 1000
  resamples: 1000
  jobs: 50

mirrors:
  geo: https://ftp.ncbi.nlm.nih.gov/geo
  kegg: https://rest.kegg.jp
  reactome: https://reactome.org/download/current
  wikipathways: https://data.wikipathways.org/current/gmt
  msigdb: https://data.broadinstitute.org/gsea-msigdb/msigdb/release
