"""Reading and checking the config. Loaded with the Snakefile, so it imports nothing heavy."""
