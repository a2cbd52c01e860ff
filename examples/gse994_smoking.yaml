# The tutorial's study: airway cells of current smokers and of people who never smoked
# (Spira et al. 2004, PubMed 15210990).
#
#     omegadiff run examples/gse994_smoking.yaml
analyses:
  - name: smoking
    dataset: {geo: GSE994}
    groups: {column: title, pattern: current|never, reference: never, case: current}
    pathways: {collection: wikipathways, select: [WP428]} # Wnt signalling
    partners: [NQO1]
modules:
  named_by: [wikipathways]
