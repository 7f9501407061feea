"""One piece of work: all the queries of a request, modulo a few words."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate, pairwise, product
from operator import mul

import numpy as np

from walkcheck.oracle.engine import kernel
from walkcheck.oracle.engine.kernel import Desk, Grid, Plan, Strip
from walkcheck.oracle.engine.layout import Layout
from walkcheck.oracle.engine.tape import FIELDS, LANES, TILE, Integers, Words
from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.window import Window, half_spaces, lattice_periods

CACHE_BYTES = 400_000
"""The rows that one sweep works on should fit in a core's second-level cache."""
TAPE = 2048
_FAR = 1 << 50


def _addition_program(weights: list[int]) -> list[list[int]]:
    """Additions of four rows that make a weighted sum, by Horner's rule on the weights' bits."""
    itself, zero = len(weights), len(weights) + 1
    program: list[list[int]] = []
    for bit in reversed(range(max(1, *weights).bit_length())):
        operands = [itself, itself] if program else []
        for index, weight in enumerate(weights):
            if weight >> bit & 1:
                if len(operands) == 4:
                    program.append(operands)
                    operands = [itself]
                operands.append(index)
        program.append(operands + [zero] * (4 - len(operands)))
    return program


def _probes(layout: Layout, queries: Sequence[Query]) -> tuple[Integers, Integers]:
    rows = {middle: layout.rows_with(middle) for middle in dict.fromkeys(end[1:-1] for _, end in queries)}
    stops = accumulate(map(len, rows.values()), initial=0)
    places = dict(zip(rows, pairwise(stops), strict=True))
    probes = [(length, *layout.outer(end), *places[end[1:-1]]) for length, end in queries]
    return np.array(probes, np.int64), np.concatenate(list(rows.values())).astype(np.int64)


class Sweep:
    """The arrays that `kernel.advance` needs, as far as they do not depend on the moduli.

    Every query must have a positive length and an end that the model may reach. With several `threads`, each
    takes a strip of the grid: that is for requests with fewer pieces than cores.
    """

    def __init__(self, model: Model, queries: Sequence[Query], threads: int = 1) -> None:
        self.threads = threads
        window = Window.of(model, queries)
        layout, periods = Layout(model, window), lattice_periods(model)
        start, queries = (
            layout.moved(model.start),
            [(length, layout.moved_end(end)) for length, end in queries],
        )
        self.extent, self.start = layout.outer(layout.extent), layout.outer(start)
        self.height, self.start_y = layout.height, layout.y_of(start)
        self.x_period, self.z_period = (period or 1 for period in layout.outer(periods))
        usual, kinds, self.unusual = layout.weights()
        steps = np.array([layout.outer(move.step) for move in layout.moves], np.int64)

        times = np.arange(window.length + 2)
        x_tops = np.minimum(times * max(0, steps[:, 0].max()) + self.start[0], self.extent[0])
        # Rounded up, so that the last stored column is rewritten whatever its residue.
        x_tops += self.x_period - 1 - x_tops % self.x_period
        second = min(1, model.dimension - 1)
        y_tops = layout.last_y(times * model.rise[second] + start[second])

        spaces = half_spaces(model, queries)
        forms = model.rules.arrangement.forms if model.rules and model.rules.arrangement else ()
        moved_forms = [(*layout.outer(c), b + sum(map(mul, c, layout.corner))) for c, b in forms]
        probes, probe_rows = _probes(layout, queries)
        self.order = np.lexsort((probes[:, 1], probes[:, 0]))
        probes = probes[self.order]
        self.plan = Plan(
            steps=steps,
            sources=layout.sources(),
            program=np.array(_addition_program(usual), np.int64),
            spaces=np.array([(*layout.outer(c), *limits) for c, *limits in spaces], np.int64).reshape(-1, 4),
            space_parts=layout.middle_parts([c for c, _, _ in spaces]),
            forms=np.array(moved_forms, np.int64).reshape(-1, 3),
            form_parts=layout.middle_parts([c for c, _ in forms]),
            kinds=kinds,
            tops=np.stack([x_tops, y_tops], axis=1),
            probes=probes,
            probe_rows=probe_rows,
            starts=np.searchsorted(probes[:, 0], times),
        )

    def residues(
        self, moduli: Sequence[int], tick: Callable[[float], None], factor: int = 1
    ) -> list[list[int]]:
        """The counts times `factor`, modulo each of up to LANES numbers below 2^62.

        `tick` gets each share of work done.
        """
        grid, desks = self._empty_grid(moduli), [self._desk() for _ in range(self.threads)]
        self._place_start(grid, factor)
        advance, length = partial(kernel.advance, grid, self.plan), int(self.plan.probes[-1, 0])
        # A wave of `block` times spans block * skew / period slabs of both grids, and a tile of each row.
        slab_bytes = 2 * 8 * min(grid.stride, TILE) * grid.height
        block = min(max(CACHE_BYTES * self.x_period // (slab_bytes * max(grid.skew, 1)), 4), 128)
        with ThreadPoolExecutor(self.threads) as pool:
            for begin in range(0, length, block):
                end = min(begin + block, length)
                rows = grid.rows.reshape(2, grid.width, grid.height, -1)[begin & 1]
                cuts = self._cuts(rows, 2 * grid.skew * block)
                # Strips that narrow with each step need nothing from each other. Then the gaps are filled.
                narrowing = [
                    Strip(begin, end, *edges, -grid.skew) for edges in pairwise([-_FAR, *cuts, _FAR])
                ]
                gaps = [Strip(begin, end, cut, cut, grid.skew) for cut in cuts]
                for strips in (narrowing, gaps):
                    run = pool.map if len(strips) > 1 else map
                    list(run(advance, desks, strips))
                tick((end - begin) / length)
        # A vector holds several cells if there are few moduli, and each thread has summed its own strips.
        counts = np.zeros((len(self.order), grid.words), np.uint64)
        for desk, lane in product(desks, range(0, LANES, grid.words)):
            part = desk.sums[:, lane : lane + grid.words]
            counts[self.order] = (counts[self.order] + part) % grid.moduli[: grid.words]
        return counts.T[: len(moduli)].tolist()

    def _empty_grid(self, moduli: Sequence[int]) -> Grid:
        words = 1 << (len(moduli) - 1).bit_length()  # so that a vector holds whole cells
        width, height = self.extent[0] // self.x_period + 1, self.height
        depth = self.extent[1] // self.z_period + 1
        reach_x, reach_z = abs(self.plan.steps).max(axis=0).tolist()
        margin = _whole_vectors((reach_z // self.z_period + 1) * words)
        # An odd number of vectors, so that rows do not compete for the same cache sets.
        stride = (_whole_vectors(depth * words) + 2 * margin) | LANES
        # A column overwrites that of two steps ago, which is further right if the residue drifts.
        skew = reach_x + (self.x_period - 1 if 2 * self.plan.steps[0, 0] % self.x_period else 0)
        size = (2 * width * height + 1) * stride  # with the row of zeros
        memory = np.zeros(size + LANES, np.uint64)
        rows = np.zeros((2 * width * height, kernel.ROW_FIELDS), np.int64)
        rows[:, kernel.LAST] = -1
        lanes = np.resize(np.resize(np.array(moduli, np.uint64), words), LANES)
        return Grid(
            cells=memory[-memory.ctypes.data // 8 % LANES :][:size],  # aligned to cache lines
            rows=rows,
            moduli=lanes,
            factors=self._factors(lanes.tolist()),
            width=width,
            height=height,
            depth=depth,
            words=words,
            margin=margin,
            stride=stride,
            x_start=self.start[0],
            x_period=self.x_period,
            z_period=self.z_period,
            skew=skew,
        )

    def _factors(self, lanes: list[int]) -> Words:
        residues = {w: [w % p for p in lanes] for weights in self.unusual for w in weights}
        pairs = [
            (c, (c << 64) // p)
            for weights in self.unusual
            for w in weights
            for c, p in zip(residues[w], lanes, strict=True)
        ]
        return np.array(pairs, np.uint64).reshape(-1, LANES, 2)

    def _place_start(self, grid: Grid, factor: int) -> None:
        """The one walk of length 0."""
        row = self.start[0] // self.x_period * grid.height + self.start_y
        cell, residue = divmod(self.start[1], self.z_period)
        word = cell * grid.words
        grid.rows[row] = cell, cell, residue, word & -LANES, (word + LANES) & -LANES
        place = (row + 1) * grid.stride + grid.margin + word
        grid.cells[place : place + grid.words] = [factor % int(p) for p in grid.moduli[: grid.words]]

    def _desk(self) -> Desk:
        return Desk(
            tape=np.zeros((TAPE + len(self.plan.program) + len(self.plan.steps), FIELDS), np.int64),
            sums=np.zeros((len(self.order), LANES), np.uint64),
            slabs=np.zeros(len(self.plan.steps), np.int64),
            operands=np.full(len(self.plan.steps) + 2, kernel.ZEROS, np.int64),
        )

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
