"""The figures for print. Each is laid out once on a `Sheet`, then saved in every format."""
