"""Where data comes from: downloads, GEO files, tables and gene sets."""
