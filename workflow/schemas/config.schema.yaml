# Every setting. docs/configuration.md says what each one does.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [analyses]
properties:
  outdir: {type: string, default: results}
  downloads: {type: [string, "null"], default: null}
  seed: {type: integer, minimum: 0, default: 1}
  analyses:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [name, dataset, groups, pathways]
      properties:
        name: {type: string}
        dataset: {$ref: "inputs.schema.yaml#/$defs/dataset"}
        groups: {$ref: "inputs.schema.yaml#/$defs/groups"}
        pathways: {$ref: "inputs.schema.yaml#/$defs/pathways"}
        covariates: {type: array, items: {type: string}, default: []}
        standardize: {type: boolean, default: true}
        normal_scores: {type: boolean, default: false}
  test:
    type: object
    additionalProperties: false
    default: {}
    properties:
      calibration: {enum: [permutation, multiplier], default: permutation}
      resamples: {type: integer, minimum: 1, maximum: 1000000, default: 999}
      alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.05}
      kappa: {type: number, exclusiveMinimum: 0, maximum: 100, default: 2.0}
      s0:
        type: array
        minItems: 1
        items: {type: integer, minimum: 1}
        default: [10, 50, 100, 500, 1000, 2000]
      p:
        type: array
        minItems: 1
        items: {type: number, minimum: 1}
        default: [1, 2, 3, 4, 5, .inf]
  edges:
    type: object
    additionalProperties: false
    default: {}
    properties:
      fdr: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.1}
      method: {enum: [permutation, xia, liu], default: permutation}
  network:
    type: object
    additionalProperties: false
    default: {}
    properties:
      method: {enum: [dantzig, dtrace], default: dantzig}
      penalty: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1.0e+100, default: null}
      selection: {enum: [permutation, bic, aic, cv], default: permutation}
      loss: {enum: [l1, sup, frobenius, row_sum, spectral, nuclear], default: frobenius}
      max_edges: {type: integer, minimum: 1, default: 250}
      subsamples: {type: integer, minimum: 0, default: 50}
  screen:
    type: object
    additionalProperties: false
    default: {}
    properties:
      details: {type: integer, minimum: 0, default: 20}
      max_resamples: {type: integer, minimum: 1, maximum: 1000000, default: 99999}
      batches: {type: integer, minimum: 1, maximum: 1000, default: 16}
  simulation:
    type: object
    additionalProperties: false
    default: {}
    properties:
      models: {type: array, minItems: 1, items: {type: integer, enum: [1, 2, 3]}, default: [1, 2, 3]}
      samples: {type: integer, minimum: 20, default: 200}
      genes: {type: integer, minimum: 3, default: 100}
      changed:
        type: array
        minItems: 1
        items: {type: integer, minimum: 2, multipleOf: 2}
        default: [20, 200, 1000, 2000]
      r: {type: array, items: {type: number, minimum: 0, maximum: 1000}, default: []}
      steps: {type: integer, minimum: 1, default: 5}
      s0: {type: array, minItems: 1, items: {type: integer, minimum: 1}, default: [10, 100, 500, 1000]}
      replications: {type: integer, minimum: 1, default: 1000}
      resamples: {type: integer, minimum: 1, maximum: 1000000, default: 1000}
      jobs: {type: integer, minimum: 1, maximum: 10000, default: 50}
  mirrors: {$ref: "inputs.schema.yaml#/$defs/mirrors"}
