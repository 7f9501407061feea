"""Mathematics that knows nothing of claims or formulas, on FLINT."""
