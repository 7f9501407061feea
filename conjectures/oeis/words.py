"""Transforms, operators and remarks in words, put into the symbols that they stand for."""

import re

_TRANSFORMS = {
    "binomial transform": "a(n) = Sum_{k=0..n} binomial(n, k)*@(k)",
    "inverse binomial transform": "a(n) = Sum_{k=0..n} (-1)^(n-k)*binomial(n, k)*@(k)",
    "partial sums": "a(n) = Sum_{k=0..n} @(k)",
    "self-convolution": "a(n) = Sum_{k=0..n} @(k)*@(n-k)",
}
_TRANSFORM = re.compile(rf"(?:Equals )?(?:the )?({'|'.join(_TRANSFORMS)}) of (A\d{{6}})(?=\.?$|\. - )", re.I)
_PHRASES = {
    r"(?:the )?series reversion of (?P<f>[-+*/^()\dx ]+?)(?=\.?$|\. )": r"Series_Reversion(\g<f>)",
    r"^a\(n\) satisfies the recurrence(?: relation)?:? ": "",
    r"^Given g\.f\. A\(x\),? (?:then )?(?=A\(x\) satisfies)": "G.f. ",
    r"^(?P<law>.*), where (?P<y>[yA])(?:\(x\))? is the g\.f\.(?= - |$)": r"G.f. \g<y> satisfies \g<law>.",
    r"^(?P<label>(?:The )?[Gg]\.f\.:? A\(x\)) = [-+*^\dx ]+\.\.\. (?=satisfies)": r"\g<label> ",
    r", (?P<f>[cC]\(x\)) the g\.f\. of": r", where \g<f> is the g.f. of",
    r"(?P<f>[MC]\([a-z]\)) (?:denotes|the)(?: the)? (?P<who>Motzkin|Catalan) numbers": (
        r"\g<f> are the \g<who> numbers"
    ),
    r"(?<=Motzkin numbers), A001006,(?= and )": "",
    r"(?<== )a\(0\)\*a\(n\) \+ a\(1\)\*a\(n-1\) \+ \.\.\. \+ a\(n\)\*a\(0\)(?=\.|$)": (
        "Sum_{k=0..n} a(k)*a(n-k)"
    ),
    r"\bBessel_(?P<kind>[IJ])\(": r"Bessel\g<kind>(",
    r"(?<![A-Za-z])(?P<first>[xt])(?P<second>[yz])(?![A-Za-z])": r"\g<first>*\g<second>",
}


def in_symbols(line: str, offset: int = 0) -> str:
    """
    >>> in_symbols("Partial sums of A000108.")
    'a(n) = Sum_{k=0..n} A000108(k).'
    """
    if offset == 0 and (match := _TRANSFORM.match(line)):
        return _TRANSFORMS[match[1].lower()].replace("@", match[2]) + line[match.end() :]
    for pattern, symbols in _PHRASES.items():
        # After a slash, 1/xy is not 1/x*y.
        if "second" not in pattern or not re.search(r"[/^] *\d*[xt][yz]", line):
            line = re.sub(pattern, symbols, line)
    return line
