"""The report on several groups or several cohorts."""
