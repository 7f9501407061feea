"""A proof's paragraphs in each format. Their text is walkcheck's own, around formulas and users' names."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import zip_longest

from walkcheck.conjectures.claims.results import Formula, Outcome, Paragraph, Proof
from walkcheck.reports.text import one_line
from walkcheck.reports.typeset import latex

_LATEX = {
    "\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$", "é": r"\'e",
    "š": r"\v{s}", "[": "{[}", "]": "{]}", **{character: "\\" + character for character in "&%$#_{}"},
}  # fmt: skip
_GREEK = {"ρ": r"\rho ", "α": r"\alpha ", "θ": r"\theta ", "ω": r"\omega ", "π": r"\pi "}
_MATHEMATICS = re.compile(
    r"""
      (?<![\w'’]) (?:
        [A-Za-z] \ [<>]?=\ -?\d+                                       # x >= 0
      | \( (?: -?\d+ | [a-z]\d* ) (?: ,\ (?: -?\d+ | [a-z]\d* ) )* \)    # a step or a point
      | Q [0-9i]+ _ [0-9j]+                                            # Q1_0
      | [b-zB-HJ-Zραθωπ] (?: \^ \w )?                                  # t, or n^α; not the words a, A and I
      ) (?! \w )
    """,
    re.VERBOSE,
)
"""What is set as mathematics within walkcheck's own prose."""


def pieces(paragraph: Paragraph) -> Iterator[tuple[str, Formula | None]]:
    """Each stretch of prose, with the formula that follows it."""
    for prose, formula in zip_longest(paragraph.text.split("{}"), paragraph.formulas):
        yield prose or "", formula


def written(
    paragraph: Paragraph,
    prose: Callable[[str], str] = str,
    formula: Callable[[Formula], str] = lambda f: f.text,
) -> str:
    text = "".join(prose(words) + (formula(then) if then else "") for words, then in pieces(paragraph))
    return text + _sources(paragraph)


def _sources(paragraph: Paragraph) -> str:
    return f" This uses {' and '.join(paragraph.quotes)}." if paragraph.quotes else ""


def proofs_of(result: Outcome) -> list[Proof]:
    return [proof for proof in (result.proof, result.partial_proof) if proof]


def _escaped(text: str) -> str:
    """Whatever plain LaTeX cannot set is spelled out."""
    return "".join(_LATEX.get(c) or (c if " " <= c <= "~" else f"[U+{ord(c):04X}]") for c in text)


def _prose(text: str) -> str:
    parts, position = [], 0
    for match in _MATHEMATICS.finditer(text):
        symbol = re.sub(r"Q(\w+)_(\w+)", r"Q_{\1,\2}", match[0]).replace(">=", r"\ge").replace("<=", r"\le")
        parts += [_escaped(text[position : match.start()]), f"${''.join(_GREEK.get(c, c) for c in symbol)}$"]
        position = match.end()
    return "".join([*parts, _escaped(text[position:])])


def _mathematics(formula: Formula) -> str:
    """Inline, where TeX can break a long one."""
    return f"${latex(formula.node())}$"


def _step(step: Paragraph) -> str:
    text = written(step.but(quotes=[]), _prose, _mathematics) + _escaped(_sources(step))
    return rf"\emph{{{_escaped(step.title)}.}} {text}"


def latex_proofs(proofs: Iterable[tuple[str, Proof]]) -> str:
    """Each with its title."""
    blocks = [r"% Needs \usepackage{amsmath,amsthm} and \newtheorem{theorem}{Theorem}."]
    for title, proof in proofs:
        theorem = written(proof.theorem, _prose, _mathematics)
        steps = "\n\n".join(map(_step, proof.steps))
        blocks.append(f"\\begin{{theorem}}[{{{_escaped(one_line(title))}}}]\n{theorem}\n\\end{{theorem}}")
        blocks.append(f"\\begin{{proof}}\n{steps}\n\\end{{proof}}")
    return "\n\n".join(blocks if blocks[1:] else ["% Nothing was proved."]) + "\n"


def latex_report(results: Iterable[Outcome]) -> str:
    """A part of a claim goes by the entry's id alone, as its title would promise more."""
    titled = (
        (
            result.title
            if proof is result.proof and result.verdict == "holds" and result.title
            else result.id,
            proof,
        )
        for result in results
        for proof in proofs_of(result)
    )
    return latex_proofs(titled)
