"""The verifier. It derives from a certificate's statement what must be shown, and shows it exactly.

Where a step needs a lucky object, such as a recurrence or a telescoper, it takes the certificate's
next lemma and checks it. It never searches, guesses, rounds or reads the cache.
"""
