"""False alarms and power on given data. The target `check` and the benchmarks both use this."""
