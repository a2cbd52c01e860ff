"""The steps of an analysis, which the library runs in a row and the workflow as jobs."""
