"""The page, tables and headline of the target `check`."""
