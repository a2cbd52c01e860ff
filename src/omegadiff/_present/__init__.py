"""Results as people meet them: tables, figures and the report."""
