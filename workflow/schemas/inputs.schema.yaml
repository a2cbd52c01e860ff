# What an analysis reads. Included by config.schema.yaml.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  labels:
    type: [string, array]
    items: {type: string}
    minItems: 1
  dataset:
    type: object
    additionalProperties: false
    properties:
      geo: {type: string}
      file: {type: string}
      platform: {type: string}
      samples: {type: string}
      annotation: {type: string}
      organism: {type: string}
      scale: {enum: [auto, log, linear, counts], default: auto}
      probes: {enum: [highest_mean, all], default: highest_mean}
  groups:
    type: object
    additionalProperties: false
    required: [reference, case]
    properties:
      column: {type: string}
      reference: {$ref: "#/$defs/labels"}
      case: {$ref: "#/$defs/labels"}
      pattern: {type: string}
      where: {type: object, additionalProperties: {$ref: "#/$defs/labels"}}
      pairs: {type: string}
  pathways:
    type: object
    additionalProperties: false
    properties:
      kegg: {$ref: "#/$defs/labels"}
      gmt: {type: string}
      collection: {enum: [reactome, wikipathways, hallmark]}
      genes: {$ref: "#/$defs/labels"}
      select: {$ref: "#/$defs/labels"}
      min_genes: {type: integer, minimum: 3, default: 5}
      max_genes: {type: integer, minimum: 3, maximum: 5000, default: 500}
  mirrors:
    type: object
    additionalProperties: false
    default: {}
    properties:
      geo: {type: string, default: "https://ftp.ncbi.nlm.nih.gov/geo"}
      kegg: {type: string, default: "https://rest.kegg.jp"}
      reactome: {type: string, default: "https://reactome.org/download/current"}
      wikipathways: {type: string, default: "https://data.wikipathways.org/current/gmt"}
      msigdb: {type: string, default: "https://data.broadinstitute.org/gsea-msigdb/msigdb/release"}
