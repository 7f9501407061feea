"""Words that are given in place of a formula: A-numbers, and words that cannot be meant as the index."""

import glob
import re
from difflib import get_close_matches
from pathlib import Path

from walkcheck.conjectures.claims import a_numbers
from walkcheck.conjectures.claims.a_numbers import A_NUMBERS
from walkcheck.conjectures.formula.evaluation.functions import ALIASES, CONSTANTS, FUNCTIONS
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.oracle.errors import InputError
from walkcheck.oracle.model import COMPASS, NAMED, Model

_WALK_NUMBERS = {
    "A006335": ("kreweras", "F(3n; 0, 0)"),
    "A060900": ("gessel", "F(n; *, *)"),
    "A135404": ("gessel", "F(2n; 0, 0)"),
}
"""Sequences that are counted, by their steps. All have offset 0."""

_A_NUMBER = "A[0-9]{6}"
_OEIS_NAME = r"[AaBb]([0-9]{2,6})(?:\.txt)?"  # A108, b000108, b000108.txt
_WORD = r"[A-Za-z]\w+(?:\.[A-Za-z]{2,4})?"  # kreweras, terms.txt


def resolved(formula: str, model: Model) -> tuple[Scope, str]:
    """The formula that this text means, in a scope that defines its A-numbers."""
    word = formula.strip()
    if word.upper() in _WALK_NUMBERS:
        steps, formula = _WALK_NUMBERS[word.upper()]
        return Scope(Model.of(steps)), formula
    if re.fullmatch(_A_NUMBER, word.upper()):
        formula = f"{word.upper()}(n)"
    elif (re.fullmatch(_WORD, word) and word not in CONSTANTS) or word.lower() in NAMED:
        raise InputError(_what_it_might_mean(word))
    mentioned = sorted(set(re.findall(_A_NUMBER, formula)))
    for number in mentioned:
        if number not in A_NUMBERS:
            raise InputError(_what_it_might_mean(number))
    return Scope(model, letters=model.letters).defining(
        {f"{number}(n)": A_NUMBERS[number] for number in mentioned}
    ), formula


def require_index(variable: str, node: Node, scope: Scope) -> None:
    """Refuse a name that nobody means as the index of this formula."""
    is_word = len(variable) > 1
    is_function = scope.arity(variable) and (is_word or variable in ("F", "G"))
    stands_alone = is_word and node.op is Op.NAME
    if is_function or stands_alone or variable in NAMED or re.fullmatch(_OEIS_NAME, variable):
        raise InputError(_what_it_might_mean(variable))


def _what_it_might_mean(word: str) -> str:
    """
    >>> _what_it_might_mean("catalan")
    "'catalan' is no formula in n. Did you mean 'Catalan(n)'?"
    """
    problem = f"'{word}' is no formula in n."
    if oeis := re.fullmatch(_OEIS_NAME, word):
        number, file = f"A{oeis[1]:0>6}", f"b{oeis[1]:0>6}.txt"
        if word == number and number in A_NUMBERS:
            return f"inside a formula, {number} needs its index: write {number}(n)"
        if word == number and number in _WALK_NUMBERS:
            steps, formula = _WALK_NUMBERS[number]
            return f"inside a formula, write {formula} for {number}, with --steps {steps}"
        if number in A_NUMBERS or number in _WALK_NUMBERS:
            return f"{problem} Did you mean the sequence {number}, or `walkcheck guess {file}`?"
        return (
            f"walkcheck has no formula for {number}, and reads nothing from the network."
            f" Give its formula, or get its b-file from oeis.org and run `walkcheck guess {file}`"
        )
    if files := sorted(
        path.name for path in Path().glob(f"{glob.escape(word)}*") if word in (path.stem, path.name)
    ):
        return f"{problem} Did you mean the file? `walkcheck guess {files[0]}` reads it."
    sequences = {name.lower(): number for name, number in a_numbers.NAMED.items()}
    sequences |= {name.lower(): ALIASES.get(name, name) for name in [*ALIASES, *FUNCTIONS] if len(name) > 1}
    close = next(iter(get_close_matches(word.lower(), [*NAMED, *sequences], n=1, cutoff=0.8)), None)
    if close in NAMED or word in COMPASS:
        return f'{problem} For walks with these steps, write "F(n; *, *)" --steps {close or word}'
    if close:
        return f"{problem} Did you mean '{sequences[close]}(n)'?"
    return f"{problem} Write one such as 'F(2n; 0, 0)', or an A-number; `walkcheck guess` also takes a file."
