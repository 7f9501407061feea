"""The search for lemmas. It may guess and work modulo primes, as nothing here is trusted."""
