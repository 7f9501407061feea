"""Common OEIS sequences as functions, each by its textbook formula. All have offset 0."""

import re

from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.registry.conjecture import Conjecture

A_NUMBERS = {
    "A000012": "1",
    "A000032": "Fibonacci(n-1) + Fibonacci(n+1)",
    "A000045": "Fibonacci(n)",
    "A000079": "2^n",
    "A000108": "Catalan(n)",
    "A000129": "Sum_{k=0..n/2} binomial(n, 2k+1) 2^k",
    "A000142": "n!",
    "A000172": "Sum_{k=0..n} binomial(n, k)^3",
    "A000217": "n (n+1) / 2",
    "A000225": "2^n - 1",
    "A000244": "3^n",
    "A000290": "n^2",
    "A000302": "4^n",
    "A000384": "n (2n - 1)",
    "A000891": "(2n)! (2n+1)! / (n! (n+1)!)^2",
    "A000984": "binomial(2n, n)",
    "A001003": "if(n = 0, 1, Sum_{k=0..n} binomial(n+k, 2k) Catalan(k) / 2)",
    "A001006": "Sum_{k=0..n/2} binomial(n, 2k) Catalan(k)",
    "A001045": "(2^n - (-1)^n) / 3",
    "A001147": "(2n-1)!!",
    "A001246": "Catalan(n)^2",
    "A001405": "binomial(n, floor(n/2))",
    "A001700": "binomial(2n+1, n+1)",
    "A001764": "binomial(3n, n) / (2n+1)",
    "A001850": "Sum_{k=0..n} binomial(n, k) binomial(n+k, k)",
    "A002426": "Sum_{k=0..n/2} binomial(n, 2k) binomial(2k, k)",
    "A002894": "binomial(2n, n)^2",
    "A005043": "Sum_{k=0..n} (-1)^(n-k) binomial(n, k) Catalan(k)",
    "A005159": "3^n Catalan(n)",
    "A005568": "Catalan(n) Catalan(n+1)",
    "A005809": "binomial(3n, n)",
    "A006318": "Sum_{k=0..n} binomial(n+k, 2k) Catalan(k)",
    "A056040": "n! / floor(n/2)!^2",
    "A126120": "if(n even, Catalan(n/2), 0)",
}
NAMED = {"Catalan": "A000108", "Motzkin": "A001006"}


def with_a_numbers(scope: Scope, conjecture: Conjecture) -> Scope:
    """Define those that the entry mentions and does not supply itself."""
    texts = [
        conjecture.claim,
        conjecture.oeis,
        conjecture.sequence,
        conjecture.entry,
        *conjecture.define.values(),
    ]
    mentioned = set(re.findall(r"A[0-9]{6}", " ".join(filter(None, texts))))
    mentioned |= set(NAMED.values()) if conjecture.oeis else set()
    mentioned &= A_NUMBERS.keys() - scope.listed.keys()
    return scope.defining({f"{name}(n)": A_NUMBERS[name] for name in sorted(mentioned)})
