"""The patterns of the prose that OEIS editors put around a formula. Spaces in them are written `\\ `."""

import re

_DATE = r"[A-Z][a-z]{2} \ + \d{1,2} ,? \ + \d{4}"  # Jan 01 2020
_LINKED_NAME = r"_ [^_=]+ _"  # _Some Name_
_PLAIN_NAME = r"""
    [A-Z] [^\W\d_]* \.?                             # a first name or an initial
    (?: [ '’-]? [^\W\d_]+ \.? )*                    # further names
    (?: \ \( [^()]* (?: @ | \(AT\) ) [^()]* \) )?   # an address
"""
_DASH = r"\s [-–—]+ \s*"
_EDITED = r"""(?:
    [Cc]orrected | [Ee]dited | [Ss]implified | [Aa]dapted | [Aa]dded | [Pp]roved | [Cc]onjectured
    | [Ff]rom | after
)"""

_ENDINGS = {
    "end of a block": r"\(End\) \.?",
    # After a signature's year: (Typo fixed Jan 02 2021), or the same in square brackets
    "dated remark": rf"""
        (?<=\d{{4}}) \ +
        (?: \( [A-Z][a-z]+ \  [^()=<>]* {_DATE} \.? \)
          | \[ [A-Z][a-z]+ \  [^\[\]=<>]* {_DATE} \.? \] )
        \.?""",
    # - _Some Name_ and _Another_, Jan 01 2020, corrected by _A Third_
    "signature": rf"""
        {_DASH} (?: {_EDITED} \  (?: by\  )? )?
        {_LINKED_NAME} (?: (?: , | \ and | ,\ and ) \  {_LINKED_NAME} )*
        (?: ,? \ + {_DATE} )?
        (?: [,;] \ * {_EDITED} \  [^=]* )?
        \.?""",
    # - A. N. Other (other(AT)example.org), Jan 01 2003. The name is atomic, or a miss takes exponential time
    "old signature": rf"{_DASH} (?> {_LINKED_NAME} | {_PLAIN_NAME} ) , \ + {_DATE} \.?",
    # [Corrected by _Some Name_] or (Edited by _Some Name_)
    "editor's note": rf"\[ {_EDITED} \b [^\[\]=]* \] \.? | \( {_EDITED} \ by\  [^()=]* \) \.?",
    # [_Some Name_, Jan 01 2020] or [From _Some Name_, Jan 01 2020]
    "bracketed signature": rf"\[ (?: [Ff]rom\  )? {_LINKED_NAME} (?: ,? \ + {_DATE} )? \] \.?",
    # - Fitted by _Some Name_
    "credit": rf"{_DASH} [A-Z][a-z]+ed \ by\  {_LINKED_NAME} (?: ,? \ + {_DATE} )? \.?",
    # . - Some Name, 2010
    "signature with a year": rf"(?<=\.) {_DASH} (?> {_LINKED_NAME} | {_PLAIN_NAME} ) , \ + \d{{4}} \.?",
    # A further sentence that only says where the formula comes from
    "afterword": r"(?<=\.) \ + (?: This\ (?:confirms|proves|follows) | Proof\ (?:via|by) ) \  [^=<>]*",
    # (conjectured) or (see the link)
    "status": r"\( (?: [Cc]onjectured? | [Ee]mpirical(?:ly)? | [Pp]roved | see\  [^()=]* ) \) \.?",
    # Cf. A000108, unless a formula in a(n) or A(x) follows
    "reference": r"(?<=[.,]) \s+ (?: [Cc]f\. | [Ss]ee ) \  (?: (?! \b[aA]\( ) . )*",
    # (Kreweras, 1965) or [Gessel]; but (Gamma ...) and (Catalan ...) are factors
    "citation": r"""
        (?<=\s)
        (?: \( (?! Gamma | Catalan[^)] ) [A-Z][a-z]{3,} [\w\s.,&']* \)
          | \[ [A-Z][a-z]{3,} [\w\s.,&']* \] )
        \.?""",
    "all integers": r",? \ + for\ all\ n\ in\ Z \.?",
    # as n -> oo
    "limit": r",? \ + (?:as|when|for) \ + n \ * (?:->|→) \ * \+? (?:oo|inf|infinity|∞) \.?",
    # A full stop, but not the last dot of an ellipsis
    "punctuation": r"(?<!\.) \. | [;,] | (?<=\.\.\.) \s* \.",
}
ENDINGS = [re.compile(rf"(?: {pattern} ) $", re.X) for pattern in _ENDINGS.values()]
"""What may be dropped from the end of a line, in the order in which it is tried."""

HEDGE = re.compile(
    r"""
    \s*
    (?: (?: conjecture\ from\ \w+ | \(verified\ for\ [^()]*\)
          | (?:shorter|simpler|another|alternative|homogeneous) (?=\ (?:recurrence|formula|g\.f\.))
          | conjectur(?:e|es|ed|al) | empirical(?:ly)? | it\ (?:appears|seems)\ that | apparently
          | also | equivalently | theorem
          | (?:d-finite|p-recursive|holonomic) (?:\ with)?
          | (?:linear\ )? recurrence (?:\ relation|\ equation)? | recursion
          | asymptotics? | asymptotically | closed\ form | (?:explicit\ )? formula | \(of\ order\ \d+\)
          | the (?:\ [a-z]+){0,2} \ conjecture\ is\ that
          | this\ sequence\ is\ given\ by\ the (?:\ simple)?
          | the\ following
          | for\ this\ sequence\ is (?:\ apparently)? \ due\ to\ _[^_]+_
        )
        (?![\w(]) \s* [:,]?                         # a whole word, and no function's name
      | \(\d{1,2}\) (?= \s+ [A-Za-z0] [^=]* = )     # the number of an equation: (2) a(n) = ...
    )
    \s*""",
    re.I | re.X,
)
"""Opening words that change nothing, one at a time: `Conjecture:`, `D-finite with`, `recurrence`."""

GENERATING = re.compile(
    r"""
    (?: the \s+ )?
    (?: (?P<exponential> e\.\ ?g\.\ ?f\.? | egf\b | exponential\ generating\ function )
      | (?:o\.\ ?)? g\.\ ?f\.? | o?gf\b | (?:ordinary\ )? generating\ function
    ) \s*
    (?: \( (?:conjectured?|empirical) \) | in\ Maple\ notation | denoted\ by )? \s*
    (?: [:=] | is\b | appears\ to\ be\b )? \s*""",
    re.I | re.X,
)
"""The label of a generating function: `G.f.:`, `E.g.f. (conjectured):`, `The generating function is`."""

JOINT = re.compile(
    r"""
      (?P<opening> [(\[{] ) | (?P<closing> [)\]}] )
    | [;,]
    | (?<!\.) (?<!\.f) \. (?= \s+ [A-Za-z] )        # ends a sentence, but not `...` or `g.f.`
    | \b (?: where | with | for (?:\ all|\ every)? | when | and | otherwise | else
           | satisf(?:ies|ying) (?: \ the (?:\ \w+)? \ equation )?
           | if (?=\s)                              # but if(...) is a function
         ) \b :?
    | : (?!=)""",
    re.I | re.X,
)
"""What parts two clauses, as `,` and `with` do in `a(n) = 2a(n-1), with a(0) = 1`; and brackets, to count."""

RANGE_THEN_FORMULA = re.compile(r"(?P<range> [a-z] \s* [<>]=? \s* -?\d+ ) \s+ (?= [\w(] .* = )", re.X)
"""With no comma between them: `For n > 0 a(n) = ...`."""

RANGE_IN_PARENTHESES = re.compile(
    r"(?<=[\w)\]!]) \ + \( (?:for\ )? (?P<range> [a-z] \ ? >=? \ ? \d+ ) \) $", re.X
)
"""After a whole formula: `a(n) = 2a(n-1) (n >= 1)`."""

CONJECTURAL = re.compile(r"conjectur | empirical | it\ (?:appears|seems)", re.I | re.X)
"""Anywhere in a line: `Conjectured`, `Empirically`, `It appears that`."""

DESCRIBED = re.compile(
    r"""
    (?P<head> [A-Za-z]\w* \( [a-z] \) )
    (?: \s* = \s* (?P<formula> .+? ) )?
    (?: \s+ is | \s+ are | \s* = )? \s+
    (?: (?:the\ )? (?:o\.)? g\.f\.? \  (?:of|for) \                 # a sequence's series,
      | (?= (?:the\ )? (?:[a-z]-th\ )? (?:Catalan|Motzkin) ) )      # or the terms of a named one
    (?:the\ )? (?:[a-z]-th\ )?
    (?: (?P<named> Catalan|Motzkin ) \ numbers? ,? \ ? )?
    \(? (?P<number> A\d{6} )? \)?
    (?: \ \( (?:the\ )? \w+ (?:\ numbers)? \) )?                    # a gloss: (the Catalan numbers)
    """,
    re.X,
)
"""A function that is defined in words: `c(x) is the g.f. of A000108`, `C(k) is the k-th Catalan number`."""

RISING = re.compile(
    r"""
    \( (?P<base>\w) \) _ (?P<length>\w) \s*
    (?: (?:is|denotes) \ the\  (?:Pochhammer\ symbol|rising\ factorial)
      | :?= \s* (?P=base) \s* \*? \s* \( (?P=base) \s* \+ \s* 1 \)
        [\s*]* \.\.\. [\s*]*
        \( (?P=base) \s* \+ \s* (?P=length) \s* - \s* 1 \)
    )""",
    re.X,
)
"""A reminder of what the notation means anyway: `(a)_n = a(a+1)...(a+n-1)`."""

DEFINED_FUNCTION = re.compile(
    r"""
    \b (?P<name> [A-Za-z]\w* ) \( [a-z] (?: ,\ ? [a-z] )* \) \s*
    (?: :?= | is\b | are\b | the\b | satisf )""",
    re.X,
)
"""The b of `b(k) = ...` or `b(x) satisfies`. It tells a call b(n-1) from a product."""

ROUNDED_DECIMAL = re.compile(r"(?<=\d) (?P<decimals> \.\d+ ) (?P<dots> \.\.\.+ | … )", re.X)
"""As in `c = 0.123...`."""

FURTHER_TERMS = re.compile(r"\s [+-] \s* (?: \.\.\.+ | … ) $", re.X)
"""The end of `1 + x + 2*x^2 + ...`."""

ELLIPSIS = re.compile(r"\.\.\. | …", re.X)

PARITY_FIRST = re.compile(r"\b (?P<parity> even|odd ) \  (?P<variable> [a-z] ) \b", re.X)
"""`odd n`, which the formula language writes `n odd`."""

A_NUMBER = re.compile(r"A\d{6}")

WORDS = re.compile(r"\b [A-Za-z]{2,} \  [a-z]{2,} \  [A-Za-z]{2,} \b", re.X)
"""Three words in a row."""
