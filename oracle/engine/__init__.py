"""The tuned counting engine: a vectorised recurrence modulo primes, and Chinese remaindering."""
