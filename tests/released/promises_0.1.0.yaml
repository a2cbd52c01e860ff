# What release 0.1.0 made public, read from its own code. Never edit this to pass a test.
functions:
  differential_network:
    positional: [x, y]
    defaults: {method: dantzig, penalty: null, selection: permutation, loss: frobenius, max_edges: 250,
      subsamples: 50, standardize: true, covariates: null, paired: false, normal_scores: false, seed: 0,
      threads: 1}
  edge_test:
    positional: [x, y]
    defaults: {fdr: 0.1, method: permutation, resamples: 999, kappa: null, standardize: true, covariates: null,
      paired: false, normal_scores: false, seed: 0, threads: 1}
  max_test:
    positional: [x, y]
    defaults: {kappa: 2.0, standardize: true, covariates: null, normal_scores: false}
  precision_test:
    positional: [x, y]
    defaults:
      calibration: permutation
      resamples: 999
      kappa: 2.0
      s0: [10, 50, 100, 500, 1000, 2000]
      p: [1.0, 2.0, 3.0, 4.0, 5.0, .inf]
      standardize: true
      covariates: null
      paired: false
      normal_scores: false
      seed: 0
      threads: 1
  read_geo:
    positional: [path, platform]
    defaults: {platform: null}
classes:
  DifferentialNetwork: [delta, penalty, method, selection, certificate, path, path_end, stability,
    dropped, edges, hubs, to_networkx]
  EdgeTest: [edges, genes, method, fdr, kappa, dropped]
  GeoData: [expression, samples, features, accession, title, platform, organism]
  MaxTest: [pvalue, statistic, w, dropped]
  PrecisionTest: [pvalue, calibration, resamples, pvalues, w, dropped]
tables:
  edge_test:
    edges: [gene_a, gene_b, w, q_value, significant, partial_x, partial_y]
    genes: [gene, degree, rewiring]
  differential_network:
    edges: [gene_a, gene_b, delta, stability]
    hubs: [gene, degree, strength]
    path: [penalty, edges, selected, certificate, aic_l1, aic_sup, aic_frobenius, aic_row_sum, aic_spectral,
      aic_nuclear, bic_l1, bic_sup, bic_frobenius, bic_row_sum, bic_spectral, bic_nuclear, chance]
options:
  run: []
  inspect: [--platform, --samples, --annotation, --configfile]
config:
  outdir: {default: results}
  downloads: {default: null}
  seed: {default: 1}
  analyses.name: {}
  analyses.dataset.geo: {}
  analyses.dataset.file: {}
  analyses.dataset.platform: {}
  analyses.dataset.samples: {}
  analyses.dataset.annotation: {}
  analyses.dataset.organism: {}
  analyses.dataset.scale:
    choices: [auto, log, linear, counts]
    default: auto
  analyses.dataset.probes:
    choices: [highest_mean, all]
    default: highest_mean
  analyses.groups.column: {}
  analyses.groups.reference: {}
  analyses.groups.case: {}
  analyses.groups.pattern: {}
  analyses.groups.where: {}
  analyses.groups.pairs: {}
  analyses.pathways.kegg: {}
  analyses.pathways.gmt: {}
  analyses.pathways.collection:
    choices: [reactome, wikipathways, hallmark]
  analyses.pathways.genes: {}
  analyses.pathways.select: {}
  analyses.pathways.min_genes: {default: 5}
  analyses.pathways.max_genes: {default: 500}
  analyses.covariates:
    default: []
  analyses.standardize: {default: true}
  analyses.normal_scores: {default: false}
  test.calibration:
    choices: [permutation, multiplier]
    default: permutation
  test.resamples: {default: 999}
  test.alpha: {default: 0.05}
  test.kappa: {default: 2.0}
  test.s0:
    default: [10, 50, 100, 500, 1000, 2000]
  test.p:
    default: [1, 2, 3, 4, 5, .inf]
  edges.fdr: {default: 0.1}
  edges.method:
    choices: [permutation, xia, liu]
    default: permutation
  network.method:
    choices: [dantzig, dtrace]
    default: dantzig
  network.penalty: {default: null}
  network.selection:
    choices: [permutation, bic, aic, cv]
    default: permutation
  network.loss:
    choices: [l1, sup, frobenius, row_sum, spectral, nuclear]
    default: frobenius
  network.max_edges: {default: 250}
  network.subsamples: {default: 50}
  screen.details: {default: 20}
  screen.max_resamples: {default: 99999}
  screen.batches: {default: 16}
  simulation.models:
    default: [1, 2, 3]
  simulation.samples: {default: 200}
  simulation.genes: {default: 100}
  simulation.changed:
    default: [20, 200, 1000, 2000]
  simulation.r:
    default: []
  simulation.steps: {default: 5}
  simulation.s0:
    default: [10, 100, 500, 1000]
  simulation.replications: {default: 1000}
  simulation.resamples: {default: 1000}
  simulation.jobs: {default: 50}
  mirrors.geo: {default: 'https://ftp.ncbi.nlm.nih.gov/geo'}
  mirrors.kegg: {default: 'https://rest.kegg.jp'}
  mirrors.reactome: {default: 'https://reactome.org/download/current'}
  mirrors.wikipathways: {default: 'https://data.wikipathways.org/current/gmt'}
  mirrors.msigdb: {default: 'https://data.broadinstitute.org/gsea-msigdb/msigdb/release'}
