"""The works that a Methods paragraph can cite, by the short form in which it cites them."""

REFERENCES = {
    "Agrawal et al. 2024": (
        "Agrawal A, et al. (2024). WikiPathways 2024: next generation pathway database. "
        "Nucleic Acids Research 52:D679-D689."
    ),
    "Barrett et al. 2013": (
        "Barrett T, et al. (2013). NCBI GEO: archive for functional genomics data sets, update. "
        "Nucleic Acids Research 41:D991-D995."
    ),
    "Benjamini and Hochberg 1995": (
        "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and "
        "powerful approach to multiple testing. Journal of the Royal Statistical Society B "
        "57:289-300."
    ),
    "Jarvis and Patrick 1973": (
        "Jarvis RA, Patrick EA (1973). Clustering using a similarity measure based on shared near "
        "neighbors. IEEE Transactions on Computers C-22:1025-1034."
    ),
    "Kanehisa and Goto 2000": (
        "Kanehisa M, Goto S (2000). KEGG: Kyoto Encyclopedia of Genes and Genomes. "
        "Nucleic Acids Research 28:27-30."
    ),
    "Liberzon et al. 2015": (
        "Liberzon A, et al. (2015). The Molecular Signatures Database hallmark gene set "
        "collection. Cell Systems 1:417-425."
    ),
    "Liu 2017": (
        "Liu W (2017). Structural similarity and difference testing on multiple sparse Gaussian "
        "graphical models. Annals of Statistics 45:2680-2707."
    ),
    "Marchenko and Pastur 1967": (
        "Marchenko VA, Pastur LA (1967). Distribution of eigenvalues for some sets of random "
        "matrices. Mathematics of the USSR-Sbornik 1:457-483."
    ),
    "Milacic et al. 2024": (
        "Milacic M, et al. (2024). The Reactome Pathway Knowledgebase 2024. "
        "Nucleic Acids Research 52:D672-D678."
    ),
    "Shabalin et al. 2009": (
        "Shabalin AA, Weigman VJ, Perou CM, Nobel AB (2009). Finding large average submatrices in "
        "high dimensional data. Annals of Applied Statistics 3:985-1012."
    ),
    "Tusher, Tibshirani and Chu 2001": (
        "Tusher VG, Tibshirani R, Chu G (2001). Significance analysis of microarrays applied to "
        "the ionizing radiation response. Proceedings of the National Academy of Sciences "
        "98:5116-5121."
    ),
    "Wilson and Hilferty 1931": (
        "Wilson EB, Hilferty MM (1931). The distribution of chi-square. Proceedings of the "
        "National Academy of Sciences 17:684-688."
    ),
    "Xia, Cai and Cai 2015": (
        "Xia Y, Cai T, Cai TT (2015). Testing differential networks with applications to the "
        "detection of gene-gene interactions. Biometrika 102:247-266."
    ),
    "Yuan et al. 2017": (
        "Yuan H, Xi R, Chen C, Deng M (2017). Differential network analysis via lasso penalized "
        "D-trace loss. Biometrika 104:755-770."
    ),
    "Zhang et al. 2018": (
        "Zhang M, He Y, Zhou C, Zhang X (2018). High-dimensional two-sample precision matrices "
        "test: an adaptive approach through multiplier bootstrap. arXiv:1810.08880."
    ),
    "Zhao, Cai and Li 2014": (
        "Zhao SD, Cai TT, Li H (2014). Direct estimation of differential networks. "
        "Biometrika 101:253-268."
    ),
    "Benjamini and Heller 2008": (
        "Benjamini Y, Heller R (2008). Screening for partial conjunction hypotheses. "
        "Biometrics 64:1215-1222."
    ),
    "Fisher 1932": (
        "Fisher RA (1932). Statistical Methods for Research Workers, 4th edition. Oliver and Boyd, "
        "Edinburgh."
    ),
    "Simes 1986": (
        "Simes RJ (1986). An improved Bonferroni procedure for multiple tests of significance. "
        "Biometrika 73:751-754."
    ),
    "Stouffer et al. 1949": (
        "Stouffer SA, Suchman EA, DeVinney LC, Star SA, Williams RM (1949). The American Soldier, "
        "volume 1: Adjustment during Army Life. Princeton University Press, Princeton."
    ),
}


def cited_in(text: str) -> list[str]:
    return sorted(reference for short, reference in REFERENCES.items() if f"({short})" in text)
