# What release 0.3.0 made public, read from its own code. Never edit this to pass a test.
functions:
  combine:
    positional: [cohorts]
    defaults: {name: combined, threads: 1}
  compare:
    positional: [data, gene_sets]
    defaults: {gene_sets: null, samples: null, threads: 1}
  differential_network:
    positional: [x, y]
    defaults: {method: dantzig, penalty: null, selection: permutation, loss: frobenius, max_edges: 250,
      subsamples: 50, standardize: true, covariates: null, paired: false, units: null, normal_scores: false,
      seed: 0, threads: 1}
  edge_test:
    positional: [x, y]
    defaults: {fdr: 0.1, method: permutation, resamples: 999, kappa: null, standardize: true, covariates: null,
      paired: false, units: null, normal_scores: false, seed: 0, threads: 1}
  load:
    positional: [folder]
    defaults: {}
  max_test:
    positional: [x, y]
    defaults: {kappa: 2.0, standardize: true, covariates: null, normal_scores: false}
  precision_test:
    positional: [x, y]
    defaults:
      calibration: permutation
      statistic: auto
      resamples: 999
      kappa: 2.0
      s0: [10, 50, 100, 500, 1000, 2000]
      p: [1.0, 2.0, 3.0, 4.0, 5.0, .inf]
      standardize: true
      covariates: null
      paired: false
      units: null
      normal_scores: false
      seed: 0
      threads: 1
  read_geo:
    positional: [path, platform]
    defaults: {platform: null}
  snakefile:
    positional: []
    defaults: {}
  plot.correlations:
    positional: [result, pathway, ax]
    defaults: {ax: null}
  plot.effects:
    positional: [result, ax]
    defaults: {ax: null}
  plot.network:
    positional: [result, pathway, ax]
    defaults: {ax: null}
classes:
  Details: [pathway, genes, edges]
  DifferentialNetwork: [delta, penalty, method, selection, certificate, path, path_end, stability, dropped,
    edges, hubs, to_networkx]
  EdgeTest: [edges, genes, method, fdr, kappa, dropped]
  GeoData: [expression, samples, features, accession, title, platform, organism]
  MaxTest: [pvalue, statistic, w, dropped]
  PrecisionTest: [pvalue, calibration, resamples, pvalues, w, dropped, effect]
  Result: [details, pathway_genes, save]
tables:
  edge_test:
    edges: [gene_a, gene_b, w, q_value, significant, partial_x, partial_y, correlation_x, correlation_y,
      direct]
    genes: [gene, degree, rewiring, q_value, significant]
  differential_network:
    edges: [gene_a, gene_b, delta, stability]
    hubs: [gene, degree, strength]
    path: [penalty, edges, selected, certificate, aic_l1, aic_sup, aic_frobenius, aic_row_sum, aic_spectral,
      aic_nuclear, bic_l1, bic_sup, bic_frobenius, bic_row_sum, bic_spectral, bic_nuclear, chance]
options:
  run: [--verbose]
  inspect: [--platform, --samples, --annotation, --configfile]
config:
  seed: {default: 1}
  test.calibration:
    choices: [permutation, multiplier]
    default: permutation
  test.statistic:
    choices: [auto, whitened, combined, adaptive]
    default: auto
  test.resamples: {default: 999}
  test.alpha: {default: 0.05}
  test.kappa: {default: 2.0}
  test.s0:
    default: [10, 50, 100, 500, 1000, 2000]
  test.p:
    default: [1.0, 2.0, 3.0, 4.0, 5.0, .inf]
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
  screen.always:
    default: []
  screen.max_resamples: {default: 99999}
  screen.batches: {default: 16}
  background.enabled: {default: true}
  background.sets:
    choices: [auto]
    default: auto
  figures.formats:
    default: [png, svg, pdf]
  check.splits: {default: 400}
  check.subsamples: {default: 40}
  check.max_pathways: {default: 12}
  check.select:
    default: []
  outdir: {default: results}
  downloads: {default: null}
  analyses.name: {}
  analyses.dataset.geo: {}
  analyses.dataset.file: {default: null}
  analyses.dataset.platform: {default: null}
  analyses.dataset.samples: {default: null}
  analyses.dataset.layer: {default: null}
  analyses.dataset.annotation: {default: null}
  analyses.dataset.organism: {default: null}
  analyses.dataset.scale:
    choices: [auto, log, linear, counts]
    default: auto
  analyses.dataset.thin: {default: true}
  analyses.dataset.probes:
    choices: [highest_mean, all]
    default: highest_mean
  analyses.groups.column: {}
  analyses.groups.reference: {}
  analyses.groups.case: {}
  analyses.groups.compare:
    default: []
  analyses.groups.trait: {default: null}
  analyses.groups.against: {default: null}
  analyses.groups.by: {default: null}
  analyses.groups.pattern: {default: null}
  analyses.groups.where:
    default: {}
  analyses.groups.pairs: {default: null}
  analyses.groups.units: {default: null}
  analyses.groups.merge: {default: null}
  analyses.groups.independent: {default: false}
  analyses.pathways.kegg: {default: null}
  analyses.pathways.gmt: {default: null}
  analyses.pathways.collection:
    choices: [reactome, wikipathways, hallmark]
  analyses.pathways.genes: {default: null}
  analyses.pathways.select: {default: null}
  analyses.pathways.organism: {default: null}
  analyses.pathways.min_genes: {default: 5}
  analyses.pathways.max_genes: {default: 500}
  analyses.covariates:
    default: []
  analyses.hidden_factors:
    choices: [auto]
    default: 0
  analyses.standardize: {default: true}
  analyses.normal_scores: {default: false}
  combine.name: {}
  combine.analyses: {}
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
rules: [all, check, check_analysis, check_groups, download_dataset, download_pathways, draw, edges, extract,
  extract_value, join, joint_pairs, joint_report, network, overlap, rank, rank_comparison, read_dataset,
  report, simulate, simulation, test]
