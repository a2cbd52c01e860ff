# For editors and other tools. `make settings` writes it from the typed models.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  Analysis:
    additionalProperties: false
    description: One entry of `analyses`.
    properties:
      name:
        description: Names the folder of results
        type: [string, number, boolean]
      dataset: {$ref: '#/$defs/DatasetSettings'}
      groups: {$ref: '#/$defs/GroupSettings'}
      pathways: {$ref: '#/$defs/PathwaySettings'}
      covariates:
        default: []
        description: Sample columns to regress out within each group
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
        - type: [string, number, boolean]
      hidden_factors:
        anyOf:
        - {maximum: 100, minimum: 0, type: integer}
        - const: auto
          type: [string, number, boolean]
        default: 0
        description: How many study-wide factors, such as unrecorded batches, to take out of the tests,
          edges and networks; or `auto`
      standardize: {default: true, description: 'Compare inverse correlation matrices. With `false`, a
          gene''s variance is a difference too', type: boolean}
      normal_scores: {default: false, description: 'Replace each gene''s values by the normal quantiles
          of their ranks in the group. For skewed values and outliers; see [its limit](calibration.md#normal-scores)',
        type: boolean}
      partners:
        default: []
        description: Genes whose correlation with every other gene is [compared](pairs.md)
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
        - type: [string, number, boolean]
      interactions:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: A file of [known pairs](pairs.md#known-interactions) of genes, to mark
    required: [name, dataset, groups]
    type: object
  BackgroundSettings:
    additionalProperties: false
    properties:
      enabled: {default: true, description: 'Ask whether each pathway [stands out](pathways.md#does-it-stand-out),
          for `p_specific`', type: boolean}
      sets:
        anyOf:
        - {maximum: 100000, minimum: 200, type: integer}
        - const: auto
          type: [string, number, boolean]
        default: auto
        description: How many random sets the pathways share. `auto` is two for each pathway, but 1,000
          at least and 4,000 at most
    type: object
  CheckSettings:
    additionalProperties: false
    properties:
      splits: {default: 400, description: 'Random splits of each group, for its false-alarm rate', minimum: 1,
        type: integer}
      subsamples: {default: 40, description: 'Subsamples of each size, for a pathway''s power. 0 leaves
          power out', minimum: 0, type: integer}
      max_pathways: {default: 12, description: The most pathways that are checked, minimum: 1, type: integer}
      select:
        default: []
        description: The names or ids of the pathways to check, in place of a random few
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
        - type: [string, number, boolean]
    type: object
  Combination:
    additionalProperties: false
    description: One entry of `combine`.
    properties:
      name:
        description: Names the folder of the combined results
        type: [string, number, boolean]
      analyses:
        description: The names of two or more analyses, one for each cohort
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
          minItems: 1
        - type: [string, number, boolean]
    required: [name, analyses]
    type: object
  DatasetSettings:
    additionalProperties: false
    properties:
      geo:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: A GEO accession, such as `GDS2771`
      file:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: 'In place of `geo`: a GEO file, or your own expression table'
      platform:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: Which GEO platform, where a series has several
      samples:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: A sample sheet, with a row for each sample
      layer:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: In an AnnData file, the layer to read in place of `X`, or `raw`
      annotation:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: A table of probes and their genes, or a GEO platform file
      organism:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: Fetch this organism's gene names from NCBI, to match other ids
      scale:
        default: auto
        description: What the values are. Set it where the detection is wrong
        enum: [auto, log, linear, counts]
        type: string
      thin: {default: true, description: 'For counts, discard reads at random until the groups have the
          same counting noise', type: boolean}
      probes:
        default: highest_mean
        description: Use one probe for each gene, or every probe
        enum: [highest_mean, all]
        type: string
    type: object
  EdgeSettings:
    additionalProperties: false
    properties:
      fdr: {default: 0.1, description: 'The false discovery rate among one pathway''s pairs, or one gene''s
          partners', exclusiveMaximum: 1, exclusiveMinimum: 0, type: number}
      method:
        default: permutation
        description: How pairs are tested. `xia` and `liu` are published rules
        enum: [permutation, xia, liu]
        type: string
    type: object
  FigureSettings:
    additionalProperties: false
    properties:
      formats:
        default: [png, svg, pdf]
        description: The formats in which each figure is saved. `[]` saves no figure files, which is quicker;
          the report keeps its own charts
        anyOf:
        - type: array
          items:
            enum: [png, svg, pdf]
            type: string
        - enum: [png, svg, pdf]
          type: string
    type: object
  GroupSettings:
    additionalProperties: false
    properties:
      column:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: The sample column that holds the labels
      reference:
        default: []
        description: The label of the reference group, or a list of labels
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
          minItems: 1
        - type: [string, number, boolean]
      case:
        default: []
        description: The same for the case group
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
          minItems: 1
        - type: [string, number, boolean]
      compare:
        default: []
        description: 'In place of `case`: the labels of several groups. Every pair is compared or, with
          `reference`, each group with that one'
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
          minItems: 1
        - type: [string, number, boolean]
      trait:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: 'In place of `column` and its labels: a column of numbers, such as age, [along which
          the wiring may change](traits.md)'
      against:
        anyOf:
        - const: rest
          type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: With `rest`, each group of `compare` is compared with all the others
      by:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: A sample column, such as the cell type. The comparison is made within each of its
          values
      pattern:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: A regular expression that picks the label out of the column's text
      where:
        additionalProperties:
          anyOf:
          - type: array
            items:
              type: [string, number, boolean]
            minItems: 1
          - type: [string, number, boolean]
        default: {}
        description: Use only the samples with these labels in these columns
        type: object
      pairs:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: For paired samples, the column that names the patient
      units:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: The column that names the donor, animal or family. Its samples are relabelled together
      merge:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: 'Samples that share a value of this column become one: counts are summed, and other
          values averaged'
      independent: {default: false, description: 'Say that the samples are independent, though they look
          like single cells', type: boolean}
    type: object
  Mirrors:
    additionalProperties: false
    description: A file that was downloaded is kept, so changing a mirror reruns nothing.
    properties:
      geo:
        default: https://ftp.ncbi.nlm.nih.gov/geo
        description: GEO's files
        type: [string, number, boolean]
      kegg:
        default: https://rest.kegg.jp
        description: KEGG
        type: [string, number, boolean]
      reactome:
        default: https://reactome.org/download/current
        description: Reactome
        type: [string, number, boolean]
      wikipathways:
        default: https://data.wikipathways.org/current/gmt
        description: WikiPathways
        type: [string, number, boolean]
      msigdb:
        default: https://data.broadinstitute.org/gsea-msigdb/msigdb/release
        description: MSigDB's Hallmark
        type: [string, number, boolean]
    type: object
  ModuleSettings:
    additionalProperties: false
    properties:
      enabled: {default: true, description: 'Find [modules](modules.md) among all the genes, and test
          them', type: boolean}
      named_by:
        default: []
        description: Files of gene sets, or `reactome`, `wikipathways` or `hallmark`. They only name the
          modules, beside the analysis's pathways
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
        - type: [string, number, boolean]
    type: object
  NetworkSettings:
    additionalProperties: false
    properties:
      method:
        default: dantzig
        description: '`dantzig` or `dtrace`'
        enum: [dantzig, dtrace]
        type: string
      penalty:
        anyOf:
        - {exclusiveMinimum: 0, maximum: 1.0e+100, type: number}
        - {type: 'null'}
        default: null
        description: A penalty to use, in place of choosing one
      selection:
        default: permutation
        description: How the penalty is chosen
        enum: [permutation, bic, aic, cv]
        type: string
      loss:
        default: frobenius
        description: How `bic`, `aic` and `cv` measure misfit
        enum: [l1, sup, frobenius, row_sum, spectral, nuclear]
        type: string
      max_edges: {default: 250, description: The search for a penalty ends at this many edges, minimum: 1,
        type: integer}
      subsamples: {default: 50, description: How many half-samples measure each edge's stability, minimum: 0,
        type: integer}
    type: object
  PathwaySettings:
    additionalProperties: false
    properties:
      kegg:
        anyOf:
        - anyOf:
          - type: array
            items:
              type: [string, number, boolean]
            minItems: 1
          - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: KEGG pathways, such as `hsa04310`, or `hsa` for all
      gmt:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: Or a file of gene sets, by path or address
      collection:
        anyOf:
        - enum: [reactome, wikipathways, hallmark]
          type: string
        - {type: 'null'}
        default: null
        description: Or a public collection
      genes:
        anyOf:
        - anyOf:
          - type: array
            items:
              type: [string, number, boolean]
            minItems: 1
          - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: Or one list of genes, a file that holds one, or `all`
      select:
        anyOf:
        - anyOf:
          - type: array
            items:
              type: [string, number, boolean]
            minItems: 1
          - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: The names or ids of the pathways to test; by default all
      organism:
        anyOf:
        - type: [string, number, boolean]
        - {type: 'null'}
        default: null
        description: The organism that the `collection` or `gmt` is of. A collection's default is the
          study's
      min_genes: {default: 5, description: A pathway with fewer usable genes gets a note and no test,
        minimum: 3, type: integer}
      max_genes: {default: 500, description: 'A pathway with more is not tested. At most 5,000', maximum: 5000,
        minimum: 3, type: integer}
    type: object
  PathwayTestSettings:
    additionalProperties: false
    properties:
      calibration:
        default: permutation
        description: Which test gives `p_value` and `q_value`. `multiplier` is the paper's bootstrap
        enum: [permutation, multiplier]
        type: string
      statistic:
        default: auto
        description: What the permutation test measures. `auto` means `whitened`. It means `adaptive`
          if you change `s0` or `p`, and `combined` if you change only `kappa`
        enum: [auto, whitened, combined, adaptive]
        type: string
      published: {default: true, description: 'Also run the published tests. `false` saves time, and leaves
          `p_multiplier` and `p_max` empty', type: boolean}
      resamples: {default: 999, description: Random draws for each test of a pathway, maximum: 1000000,
        minimum: 1, type: integer}
      alpha: {default: 0.05, description: A pathway differs where its q-value is at most this, exclusiveMaximum: 1,
        exclusiveMinimum: 0, type: number}
      kappa: {default: 2.0, description: Scales the lasso's penalty. The default statistic does not use
          it, exclusiveMinimum: 0, maximum: 100, type: number}
      s0:
        default: [10, 50, 100, 500, 1000, 2000]
        description: How many gene pairs each norm of the paper's statistic takes
        anyOf:
        - type: array
          items: {minimum: 1, type: integer}
          minItems: 1
        - {minimum: 1, type: integer}
      p:
        default: [1.0, 2.0, 3.0, 4.0, 5.0, null]
        description: The orders of those norms
        anyOf:
        - type: array
          items: {minimum: 1, type: number}
          minItems: 1
        - {minimum: 1, type: number}
    type: object
  ScreenSettings:
    additionalProperties: false
    properties:
      details: {default: 20, description: 'How many of the leading pathways get edges, a network and figures.
          It changes no p-value', minimum: 0, type: integer}
      always:
        default: []
        description: Names or ids of pathways that get edges, a network and figures whatever their rank.
          They come on top of `details`, and change no p-value or q-value
        anyOf:
        - type: array
          items:
            type: [string, number, boolean]
        - type: [string, number, boolean]
      max_resamples: {default: 99999, description: The most draws that a screen gives one pathway, maximum: 1000000,
        minimum: 1, type: integer}
      batches: {default: 16, description: The most test jobs that an analysis is split into. It changes
          no result, maximum: 1000, minimum: 1, type: integer}
    type: object
  SimulationSettings:
    additionalProperties: false
    properties:
      models:
        default: [1, 2, 3]
        description: The paper's models
        anyOf:
        - type: array
          items: {maximum: 3, minimum: 1, type: integer}
          minItems: 1
        - {maximum: 3, minimum: 1, type: integer}
      samples: {default: 200, description: Samples in each group, minimum: 20, type: integer}
      genes: {default: 100, description: Genes in the network, minimum: 3, type: integer}
      changed:
        default: [20, 200, 1000, 2000]
        description: Changed entries, two for each pair of genes. Each number gets a panel
        anyOf:
        - type: array
          items: {minimum: 2, multipleOf: 2, type: integer}
          minItems: 1
        - {minimum: 2, multipleOf: 2, type: integer}
      r:
        default: []
        description: Sizes of the change. If empty, each panel gets a grid of its own
        anyOf:
        - type: array
          items: {maximum: 1000, minimum: 0, type: number}
        - {maximum: 1000, minimum: 0, type: number}
      steps: {default: 5, description: 'Points of that grid, besides 0', minimum: 1, type: integer}
      s0:
        default: [10, 100, 500, 1000]
        description: Each value gets a line
        anyOf:
        - type: array
          items: {minimum: 1, type: integer}
          minItems: 1
        - {minimum: 1, type: integer}
      replications: {default: 1000, description: Data sets for each point, minimum: 1, type: integer}
      resamples: {default: 1000, description: Draws for each test, maximum: 1000000, minimum: 1, type: integer}
      jobs: {default: 50, description: The replications are split among this many. It changes no result,
        maximum: 10000, minimum: 1, type: integer}
    type: object
additionalProperties: false
properties:
  seed: {default: 1, description: Fixes every random draw, minimum: 0, type: integer}
  modules: {$ref: '#/$defs/ModuleSettings'}
  test: {$ref: '#/$defs/PathwayTestSettings'}
  edges: {$ref: '#/$defs/EdgeSettings'}
  network: {$ref: '#/$defs/NetworkSettings'}
  screen: {$ref: '#/$defs/ScreenSettings'}
  background: {$ref: '#/$defs/BackgroundSettings'}
  figures: {$ref: '#/$defs/FigureSettings'}
  check: {$ref: '#/$defs/CheckSettings'}
  outdir:
    default: results
    description: Holds a folder for each analysis, and `_work` for what the steps pass on
    type: [string, number, boolean]
  downloads:
    anyOf:
    - type: [string, number, boolean]
    - {type: 'null'}
    default: null
    description: Where downloads are kept; by default `<outdir>/_downloads`. Projects can share one
  analyses:
    items: {$ref: '#/$defs/Analysis'}
    minItems: 1
    type: array
  combine:
    items: {$ref: '#/$defs/Combination'}
    type: array
  simulation: {$ref: '#/$defs/SimulationSettings'}
  mirrors: {$ref: '#/$defs/Mirrors'}
required: [analyses]
type: object
