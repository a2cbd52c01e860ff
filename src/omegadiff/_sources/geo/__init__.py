"""The Gene Expression Omnibus: its addresses and its file formats."""
