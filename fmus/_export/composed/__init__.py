"""Makes new FMUs out of traced models: with other defaults, or several joined into one."""
