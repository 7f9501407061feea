"""From terms to equations and closed forms."""
