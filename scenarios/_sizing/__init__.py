"""The greenhouse sizing sheet: from a short TOML file to rows of results."""
