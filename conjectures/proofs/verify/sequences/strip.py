"""The points (m, k) of a sum's range, for large m, without a margin at either end."""

from flint import fmpq, fmpq_mpoly

from walkcheck.conjectures.algebra.combinations import Combination, constant_term
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.sequences.ring import MAX_SHIFT, ShiftRing, integer_slopes
from walkcheck.conjectures.proofs.verify.sequences.tail import Tail


class NeedsCut(Exception):
    """A form changes its sign near the line k = slope · m, inside the range."""

    def __init__(self, slope: fmpq) -> None:
        super().__init__(slope)
        self.slope = slope


class Strip(ShiftRing):
    """first(m) <= k <= last(m). The two ends move inwards whenever that settles a question.

    A linear form is >= 0 between the ends if it is at both. At an end to which it is not parallel,
    that is so for large m: `close` tells the tail how large.
    """

    def __init__(self, tail: Tail, first: fmpq_mpoly, last: fmpq_mpoly) -> None:
        super().__init__(["m", "k"])
        self.m, self.k = self.variables
        self.tail, self.first, self.last = tail, first, last
        self._slopes = integer_slopes(first)[0], integer_slopes(last)[0]
        self._forms: set[tuple[int, int, int]] = set()
        assert self._slopes[0] < self._slopes[1]

    def _is_nonnegative(self, slopes: tuple[int, ...], constant: int) -> bool:
        a, b = slopes
        at_first, at_last = (a + b * slope for slope in self._slopes)
        if at_first * at_last < 0:
            raise NeedsCut(fmpq(-a, b))
        answer = at_first + at_last > 0
        a, b, c = (a, b, constant) if answer else (-a, -b, -constant - 1)
        self._forms.add((a, b, c))
        if not at_first:  # then b > 0
            self.first += max(0, -(c // b) - constant_term(self.first))
        if not at_last:  # then b < 0
            self.last -= max(0, constant_term(self.last) - c // -b)
        return answer

    def scratch(self) -> "Strip":
        """A copy for the search to try things on, which would otherwise widen the margins."""
        other = Strip(Tail(), self.first, self.last)
        other.pieces = list(self.pieces)
        return other

    def close(self) -> None:
        """After the last question: make every answer true in the tail."""
        m = self.tail.m
        forms = [a * m + b * end + c for a, b, c in sorted(self._forms) for end in (self.first, self.last)]
        require(
            all(map(self.tail.is_nonnegative, [*forms, self.last - self.first])), "a sum's range is empty"
        )

    def keep_within(self, first: fmpq_mpoly, last: fmpq_mpoly) -> None:
        """For ends that are parallel to its own."""
        forms = self.k - self.lifted(first), self.lifted(last) - self.k
        require(all(map(self.is_nonnegative, forms)), "a sum's range is empty")

    def margins(self, first: fmpq_mpoly, last: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The values of k from `first` to `last` that it leaves out."""
        below, above = (int(constant_term(gap).p) for gap in (self.first - first, last - self.last))
        require(below + above <= 2 * MAX_SHIFT, "the terms of a sum in it change too far from its ends")
        return [first + j for j in range(below)] + [last - j for j in range(above)]

    def lifted(self, form: fmpq_mpoly) -> fmpq_mpoly:
        return form.compose(self.m, ctx=self.context)

    def next_in_k(self, value: Combination, steps: int = 1) -> Combination:
        self.require_nonzero(value.denominator.compose(self.m, self.k + steps))
        return self.moved(value, self, [self.m, self.k + steps])
