"""One piece of work: all the queries of a request, modulo a few words."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise, product

import numpy as np

from walkcheck.oracle.engine import kernel
from walkcheck.oracle.engine.kernel import ANY
from walkcheck.oracle.engine.tape import FIELDS, LANES, TILE, Integers
from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.region import Region, half_spaces, lattice_periods

CACHE_BYTES = 400_000
"""The rows that one sweep works on should fit in a core's second-level cache."""
TAPE = 2048
_FAR = 1 << 50


def _in_space(point: Sequence[int | None]) -> tuple[int, ...]:
    """A line becomes the z axis, and a plane the (x, z) plane, so that rows are long."""
    *outer, z = (ANY if x is None else x for x in point)
    return (*(*outer, 0, 0)[:2], z)


def _addition_program(weights: list[int]) -> list[list[int]]:
    """Additions of four rows that make a weighted sum, by Horner's rule on the weights' bits."""
    itself, zero = len(weights), len(weights) + 1
    program: list[list[int]] = []
    for bit in reversed(range(max(weights).bit_length())):
        operands = [itself, itself] if program else []
        for index, weight in enumerate(weights):
            if weight >> bit & 1:
                if len(operands) == 4:
                    program.append(operands)
                    operands = [itself]
                operands.append(index)
        program.append(operands + [zero] * (4 - len(operands)))
    return program


class Sweep:
    """The arrays that `kernel.advance` needs, as far as they do not depend on the moduli.

    Every query must have a positive length and an end in the orthant. With several `threads`, each
    takes a strip of the grid: that is for requests with fewer pieces than cores.
    """

    def __init__(self, model: Model, queries: Sequence[Query], threads: int = 1) -> None:
        self.threads = threads
        region, periods = Region.of(model, queries), lattice_periods(model)
        self.extent, self.start = _in_space(region.extent()), _in_space(model.start)
        self.x_period, _, self.z_period = (period or 1 for period in _in_space(periods))
        self.steps = np.array([_in_space(step) for step in model.weights], np.int64)
        self.program = np.array(_addition_program(list(model.weights.values())), np.int64)
        spaces = [(*_in_space(c), most, bound) for c, most, bound in half_spaces(model, queries)]
        self.spaces = np.array(spaces, np.int64).reshape(-1, 5)
        times = np.arange(region.length + 2)
        tops = np.outer(times, self.steps[:, :2].max(axis=0).clip(0)) + self.start[:2]
        self.tops = np.minimum(tops, self.extent[:2])
        # Rounded up, so that the last stored column is rewritten whatever its residue.
        self.tops[:, 0] += self.x_period - 1 - self.tops[:, 0] % self.x_period
        probes = np.array([(length, *_in_space(end)) for length, end in queries], np.int64)
        self.order = np.lexsort((probes[:, 1], probes[:, 0]))
        self.probes = probes[self.order]
        self.starts = np.searchsorted(self.probes[:, 0], times)

    def _layout(self, words: int) -> list[int]:
        width, depth = self.extent[0] // self.x_period + 1, self.extent[2] // self.z_period + 1
        reach_x, _, reach_z = abs(self.steps).max(axis=0).tolist()
        margin = _whole_vectors((reach_z // self.z_period + 1) * words)
        # An odd number of vectors, so that rows do not compete for the same cache sets.
        stride = (_whole_vectors(depth * words) + 2 * margin) | LANES
        # A column overwrites that of two steps ago, which is further right if the residue drifts.
        skew = reach_x + (self.x_period - 1 if 2 * self.steps[0, 0] % self.x_period else 0)
        height, x_start = self.extent[1] + 1, self.start[0]
        return [width, height, depth, stride, margin, x_start, self.x_period, self.z_period, skew, words]

    def residues(self, moduli: Sequence[int], tick: Callable[[float], None]) -> list[list[int]]:
        """The counts modulo each of up to LANES numbers below 2^62. `tick` gets each share of work done."""
        words = 1 << (len(moduli) - 1).bit_length()
        lanes = np.resize(np.resize(np.array(moduli, np.uint64), words), LANES)
        layout = self._layout(words)
        width, height, _, stride, margin, _, _, _, skew, _ = layout
        size = (2 * width * height + 1) * stride  # row 0 stays zero
        memory = np.zeros(size + LANES, np.uint64)
        cells = memory[-memory.ctypes.data // 8 % LANES :][:size]  # aligned to cache lines
        rows = np.zeros((2 * width * height, kernel.ROW_FIELDS), np.int64)
        rows[:, kernel.LAST] = -1
        row = self.start[0] // self.x_period * height + self.start[1]
        index, residue = divmod(self.start[2], self.z_period)
        rows[row] = index, index, residue, index * words & -LANES, (index * words + LANES) & -LANES
        cells[(row + 1) * stride + margin + index * words :][:words] = 1 % lanes[:words]

        sums = np.zeros((self.threads, len(self.probes), LANES), np.uint64)
        tapes = np.zeros((self.threads, TAPE + len(self.program), FIELDS), np.int64)

        def advance(begin: int, end: int, thread: int, strip: tuple[int, int, int]) -> None:
            sources = np.zeros(2 * len(self.steps) + 2, np.int64)
            kernel.advance(
                cells, rows, np.array(layout, np.int64), self.steps, self.program, self.spaces, self.tops,
                self.probes, self.starts, sums[thread], sources, lanes, tapes[thread], begin, end, strip,
            )  # fmt: skip

        length = int(self.probes[-1, 0])
        block = CACHE_BYTES * self.x_period // (16 * min(stride, TILE) * height * max(skew, 1))
        block = min(max(block, 4), 128)
        with ThreadPoolExecutor(self.threads) as pool:
            for begin in range(0, length, block):
                end = min(begin + block, length)
                cuts = self._cuts(rows.reshape(2, width, height, -1)[begin & 1], 2 * skew * block)
                # Strips that narrow with each step need nothing from each other. Then the gaps are filled.
                edges = pairwise([-_FAR, *cuts, _FAR])
                for strips in ([(*pair, -skew) for pair in edges], [(cut, cut, skew) for cut in cuts]):
                    run = pool.map if len(strips) > 1 else map
                    list(run(partial(advance, begin, end), range(self.threads), strips))
                tick((end - begin) / length)
        counts = np.zeros((len(self.probes), words), np.uint64)
        for part, lane in product(sums, range(0, LANES, words)):
            counts[self.order] = (counts[self.order] + part[:, lane : lane + words]) % lanes[:words]
        return counts.T[: len(moduli)].tolist()

    def _cuts(self, rows: Integers, gap: int) -> list[int]:
        """Values of x, more than `gap` apart, that share the live cells evenly among the threads."""
        if self.threads == 1:
            return []
        work = (rows[:, :, kernel.LAST] - rows[:, :, kernel.FIRST] + 1).clip(0).sum(axis=1).cumsum()
        cuts: list[int] = []
        for column in np.searchsorted(work, work[-1] * np.arange(1, self.threads) / self.threads).tolist():
            if column * self.x_period > (cuts[-1] + gap if cuts else 0):
                cuts.append(column * self.x_period)
        return cuts


def _whole_vectors(words: int) -> int:
    return -(-words // LANES) * LANES
