"""From the keys `steps`, `start`, `region`, `weight` and `avoid` to the model that the oracle counts."""
