"""From a data set to two groups of samples by genes, and the genes of each pathway."""
