"""From terms to equations, and from a recurrence to its hypergeometric solutions."""
