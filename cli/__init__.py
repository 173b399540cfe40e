"""The `heatfmu` command: argument parsing and printing only."""
