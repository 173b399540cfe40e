"""What a run leaves: its table, balances and figures, gathered block by block as it goes."""
