"""The answers of `guess`, `hyper` and `survey`, as they are saved and handed to programs."""

from walkcheck.conjectures.claims.results import Record
from walkcheck.conjectures.guessing.answer import Guessed
from walkcheck.conjectures.guessing.recurrences import Basis
from walkcheck.conjectures.survey import Row
from walkcheck.reports.report import FORMAT, json_text
from walkcheck.reports.typeset import latex, mathml


class Guess(Guessed):
    """The first equation that was found, or else the first search. `searches` has one for each kind."""

    format: int = FORMAT
    searches: list[Guessed] = []

    def __repr__(self) -> str:
        best = self.closed_form or self.equation
        return f"<Guess: {best.text if best else self.message}>"

    __str__ = __repr__

    def to_json(self) -> str:
        return json_text(self)

    def to_latex(self) -> str:
        """Every equation that was found, one to a line."""
        formulas = [
            formula
            for search in self.searches
            for formula in (search.closed_form, search.equation)
            if formula
        ]
        return "\n".join(latex(formula.node()) for formula in formulas)

    def _repr_html_(self) -> str:
        formulas = [
            formula
            for search in self.searches
            for formula in (search.closed_form, search.equation)
            if formula
        ]
        return "".join(f"<p>{mathml(formula.node())}</p>" for formula in formulas) + f"<p>{self.message}</p>"


class Solutions(Basis):
    """A basis of the hypergeometric solutions of a recurrence."""

    def __repr__(self) -> str:
        return f"<Solutions: {'; '.join(solution.ratio for solution in self.solutions) or self.message}>"

    __str__ = __repr__

    def to_json(self) -> str:
        return json_text(self)

    def _repr_html_(self) -> str:
        return f"<p>{self.message}</p>" + "".join(
            f"<p>ratio {mathml(s.formula.node())}</p>" for s in self.solutions
        )


class Survey(Record):
    format: int = FORMAT
    ends: str
    counted: str = ""
    """Which walks, in words."""
    models: list[Row]
