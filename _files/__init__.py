"""Reading and writing users' files: encodings, TOML, tables, quantities, and the errors they raise."""
