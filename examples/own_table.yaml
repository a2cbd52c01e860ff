# A start for your own expression table. Copy it, fill it in, and run:  omegadiff run study.yaml
# Paths start at the folder that you run in. `omegadiff inspect expression.tsv --samples samples.tsv`
# shows the columns and labels that there are.
analyses:
  - name: my_study
    dataset:
      file: expression.tsv # genes by samples: text, xlsx, GCT or h5ad; logs, linear values or counts
      samples: samples.tsv # one row a sample; the first column names it
      # annotation: probes.tsv   # if the rows are probes
    groups:
      column: condition
      reference: control
      case: treated
      # pairs: patient           # if each patient gave one sample to each group
      # units: donor             # or, if donors gave several samples
    pathways:
      gmt: pathways.gmt # or  collection: hallmark | kegg: [hsa04310] | genes: [WNT1, FZD1, ...]
    # covariates: [age, sex, factor(batch)]   # factor() makes numbers into categories
    # hidden_factors: auto                    # takes out a batch that nobody recorded
