"""The geometry of the engine: it turns the step recurrence into a tape of row operations.

Every model is seen in three dimensions (x, y, z). A row holds the cells with one (x, y) at one
time, and a slab holds the rows with one x. The recurrence says that a row is the sum, over the
steps, of a row of the time before, moved along z. Only one residue class of x and of z is
reachable, so only those cells are stored. A cell has one word for each modulus. Two grids take
turns, one for even times and one for odd.
"""

from typing import NamedTuple

from walkcheck.oracle.engine.compiling import compiled, inlined
from walkcheck.oracle.engine.tape import (
    CLEAR,
    HIGH,
    LAG,
    LANES,
    LOW,
    SCALE,
    TARGET,
    A,
    B,
    C,
    D,
    Integers,
    Words,
    play,
    unsigned,
)

ANY = -1
"""In a probe, a coordinate that is summed over. The grid's own coordinates are never negative."""
ZEROS = 0
"""Where in `cells` a row lies that is never written."""
OUTSIDE = -1
"""A slab, or a y, that is not in the grid."""
FIRST, LAST, RESIDUE, DIRTY_FROM, DIRTY_TO, ROW_FIELDS = range(6)
"""What is kept for each row: its live cells, z modulo its period, and the words last written."""
USUAL, EMPTY = -1, -2
"""The kinds of cell that need no multiplication. Any other kind is a number from 0."""


class Grid(NamedTuple):
    """The counts at the last two times. All threads share it."""

    cells: Words
    rows: Integers
    moduli: Words
    factors: Words
    """The unusual weights in each lane: that of step k in a cell of kind j is number j · steps + k."""
    width: int
    height: int
    depth: int
    """With `width` and `height`, the numbers of stored values of z, x and y."""
    words: int
    """In one cell."""
    margin: int
    """The words of zeros on each side of a row, so that a moved row never reads its neighbour."""
    stride: int
    """The words from one row to the next."""
    x_start: int
    x_period: int
    z_period: int
    skew: int
    """How far in x each time must keep behind the one before it."""


class Plan(NamedTuple):
    """The model and the request."""

    steps: Integers
    """Rows (dx, dz)."""
    sources: Integers
    """sources[y, k] is the y from which step k leads to y."""
    program: Integers
    """The additions that make a row. Each is four indices into `Desk.operands`."""
    spaces: Integers
    """Rows (cx, cz, M, K): at time t a cell matters only if cx x + cz z + space_parts[y] >= K + t M."""
    space_parts: Integers
    forms: Integers
    """Rows (cx, cz, b). Bit k of a cell's mask says that cx x + cz z + b + form_parts[y] >= 0 for row k."""
    form_parts: Integers
    kinds: Integers
    """Of the cells with each mask."""
    tops: Integers
    """tops[t] bounds x and y up to time t."""
    probes: Integers
    """The counts that are wanted, as sorted rows (t, x, z, from, to). Their y are probe_rows[from:to]."""
    probe_rows: Integers
    starts: Integers
    """starts[t] is the first probe of time t."""


class Desk(NamedTuple):
    """What one thread writes on. Compiled code allocates nothing, so it is handed its scratch space."""

    tape: Integers
    sums: Words
    """This thread's share of each probe's count."""
    slabs: Integers
    """For each step, the slab from which it leads to the current one."""
    operands: Integers
    """Places in `cells`: the moved row for each step, then the current row, then ZEROS."""


class Strip(NamedTuple):
    """One thread's task: from time `begin` to `end`, for x from `left` to just before `right`."""

    begin: int
    end: int
    left: int
    right: int
    growth: int
    """After the first step, both edges move outwards by this much with each further one."""


@compiled
def advance(grid: Grid, plan: Plan, desk: Desk, strip: Strip) -> None:
    """Take a strip of the grid through a block of times, and add to the probes' sums on the way.

    To finish each time before the next would pull the whole grid through the processor's cache at
    every step. So the times move along x together, as a slanted wave. Each keeps `skew` behind the
    one before, so that the slabs that it reads are ready and those that it overwrites are spent.

    Nothing is added up here: operations are put on the tape, whose `size` each step hands to the next.
    """
    size, duration = 0, strip.end - strip.begin
    rightmost = min(strip.right + strip.growth * duration, plan.tops[strip.end, 0] + 1)
    for wave in range(max(strip.left, 0), rightmost + grid.skew * duration):
        for age in range(duration):
            time, x = strip.begin + age + 1, wave - grid.skew * age
            if x < max(0, strip.left - strip.growth * age):
                break  # the later times are further left still
            if x < strip.right + strip.growth * age and _is_reachable(grid, plan, time, x):
                # A row reads up to a margin ahead in the rows before it, so its tiles must trail theirs.
                size = _make_slab(grid, plan, desk, size, time, x, (age + 1) * grid.margin)
    play(desk.tape, size, grid.cells, desk.sums, grid.moduli, grid.factors)


@inlined
def _is_reachable(grid: Grid, plan: Plan, time: int, x: int) -> bool:
    """All steps change x by the same amount modulo its period, so the first stands for them all."""
    return x <= plan.tops[time, 0] and (x - grid.x_start - time * plan.steps[0, 0]) % grid.x_period == 0


@inlined
def _slab_at(grid: Grid, time: int, x: int) -> int:
    """The number of its first row."""
    column = x // grid.x_period
    return ((time & 1) * grid.width + column) * grid.height if 0 <= column < grid.width else OUTSIDE


@inlined
def _origin(grid: Grid, row: int) -> int:
    """The place of a row's first cell. The row of zeros comes before all others."""
    return (row + 1) * grid.stride + grid.margin


@inlined
def _make_slab(grid: Grid, plan: Plan, desk: Desk, size: int, time: int, x: int, lag: int) -> int:
    """The recurrence for every row with this x, and then the probes that look at them."""
    slab, live = _slab_at(grid, time, x), False
    for k in range(len(plan.steps)):
        desk.slabs[k] = _slab_at(grid, time - 1, x - plan.steps[k, 0])
    for y in range(plan.tops[time, 1] + 1):
        row = slab + y
        first, last, residue = _gather_operands(grid, plan, desk, y)
        if first <= last:
            first, last = _cells_that_matter(grid, plan, time, (x, y, residue), first, last)
        is_ruled = len(plan.forms) > 0 or plan.kinds[0] != USUAL
        if is_ruled and first <= last:
            first, last = _cells_in_region(grid, plan, (x, y, residue), first, last)
        known = grid.rows[unsigned(row)]
        known[FIRST], known[LAST], known[RESIDUE] = first, last, residue
        size = _write_row(grid, plan, desk, size, row, lag)
        if is_ruled and first <= last:
            size = _mend_row(grid, plan, desk, size, row, (x, y, residue), lag)
        live |= first <= last
    if not live:
        return size
    # Sorting puts the probes that sum over x, which every slab serves, before those of a single x.
    k, stop = plan.starts[time], plan.starts[time + 1]
    while k < stop and plan.probes[k, 1] <= x:
        if plan.probes[k, 1] == ANY or plan.probes[k, 1] == x:
            size = _read_probe(grid, plan, desk, size, slab, k, lag)
            k += 1
        else:
            k = _first_probe_at(plan.probes, x, k, stop)
    return size


@inlined
def _gather_operands(grid: Grid, plan: Plan, desk: Desk, y: int) -> tuple[int, int, int]:
    """Find the row from which each step arrives. Return the first and last cell reached, and z's residue."""
    first, last, residue = grid.depth, -1, 0
    for k in range(len(plan.steps)):
        desk.operands[k] = ZEROS
        from_y = plan.sources[unsigned(y), k]
        if desk.slabs[k] == OUTSIDE or from_y == OUTSIDE:
            continue
        source = desk.slabs[k] + from_y
        known = grid.rows[unsigned(source)]
        if known[FIRST] > known[LAST]:
            continue
        shift = plan.steps[k, 1]
        if grid.z_period > 1:  # cell i stands for z = i * period + residue; a division is worth avoiding
            shift, residue = divmod(shift + known[RESIDUE], grid.z_period)
        first = min(first, known[FIRST] + shift)
        last = max(last, known[LAST] + shift)
        desk.operands[k] = _origin(grid, source) - shift * grid.words
    return max(first, 0), min(last, grid.depth - 1), residue  # cutting at 0 is the wall z >= 0


@inlined
def _cells_that_matter(
    grid: Grid, plan: Plan, time: int, corner: tuple[int, int, int], first: int, last: int
) -> tuple[int, int]:
    """Cut a row, whose cell 0 is the point `corner`, to the cells from which a probe is still in reach."""
    x, y, z = corner
    spaces = plan.spaces
    for k in range(len(spaces)):
        # Cell i is in this half-space if slack + slope * i >= 0.
        slope = spaces[k, 1] * grid.z_period
        slack = spaces[k, 0] * x + plan.space_parts[unsigned(y), k] + spaces[k, 1] * z
        slack -= spaces[k, 3] + time * spaces[k, 2]
        if slope < 0 and slack + slope * last < 0:
            last = slack // -slope
        elif slope > 0 and slack + slope * first < 0:
            first = -(slack // slope)
        elif slope == 0 and slack < 0:
            last = -1
    return first, last


@inlined
def _write_row(grid: Grid, plan: Plan, desk: Desk, size: int, row: int, lag: int) -> int:
    """Add up a row's live cells, and clear what is left of the row that lay there two times ago."""
    known, tape, origin = grid.rows[unsigned(row)], desk.tape, _origin(grid, row)
    size = _make_room(grid, desk, size, len(plan.program) + 2)
    low = high = 0
    if known[FIRST] <= known[LAST]:
        # Whole vectors are written. The extra cells come out as zero, or cannot matter.
        low = known[FIRST] * grid.words & -LANES
        high = (known[LAST] * grid.words + LANES) & -LANES
        desk.operands[len(plan.steps)] = origin
        for k in range(len(plan.program)):
            _put(tape, size, origin, low, high, lag)
            for operand in range(4):
                tape[unsigned(size)][A + operand] = desk.operands[unsigned(plan.program[k, operand])]
            size += 1
    size += _put(tape, size, origin, known[DIRTY_FROM], min(low, known[DIRTY_TO]), lag)
    size += _put(tape, size, origin, max(high, known[DIRTY_FROM]), known[DIRTY_TO], lag)
    known[DIRTY_FROM], known[DIRTY_TO] = low, high
    return size


@inlined
def _stretch(grid: Grid, plan: Plan, corner: tuple[int, int, int], cell: int, stop: int) -> tuple[int, int]:
    """The kind of a cell, and the next cell at which that may change, or else `stop`."""
    x, y, z = corner
    mask = 0
    for k in range(len(plan.forms)):
        slope = plan.forms[k, 1] * grid.z_period
        value = plan.forms[k, 0] * x + plan.form_parts[unsigned(y), k] + plan.forms[k, 1] * z
        value += plan.forms[k, 2] + slope * cell
        mask |= (value >= 0) << k
        if slope > 0 and value < 0:
            stop = min(stop, cell - value // slope)
        elif slope < 0 and value >= 0:
            stop = min(stop, cell + value // -slope + 1)
    return plan.kinds[unsigned(mask)], stop


@inlined
def _cells_in_region(
    grid: Grid, plan: Plan, corner: tuple[int, int, int], first: int, last: int
) -> tuple[int, int]:
    """Cut a row to what lies between its first and its last cell in the region."""
    cell, stop = first, last + 1
    first, last = stop, -1
    while cell < stop:
        kind, following = _stretch(grid, plan, corner, cell, stop)
        if kind != EMPTY:
            first, last = min(first, cell), following - 1
        cell = following
    return first, last


@inlined
def _mend_row(
    grid: Grid, plan: Plan, desk: Desk, size: int, row: int, corner: tuple[int, int, int], lag: int
) -> int:
    """The row was added up with the usual weights. Redo the stretches that have others, or none."""
    known, origin, count = grid.rows[unsigned(row)], _origin(grid, row), len(plan.steps)
    cell, stop = known[DIRTY_FROM] // grid.words, known[DIRTY_TO] // grid.words
    while cell < stop:
        kind, following = _stretch(grid, plan, corner, cell, stop)
        low, high, cell = cell * grid.words, following * grid.words, following
        if kind == USUAL:
            continue
        size = _make_room(grid, desk, size, count + 1)
        _put(desk.tape, size, origin, low, high, lag)
        desk.tape[size, B] = CLEAR
        size += 1
        for k in range(count if kind != EMPTY else 0):
            if desk.operands[k] != ZEROS:
                _put(desk.tape, size, origin, low, high, lag)
                operation = desk.tape[size]
                operation[A], operation[B], operation[C] = desk.operands[k], SCALE, kind * count + k
                size += 1
    return size


@inlined
def _read_probe(grid: Grid, plan: Plan, desk: Desk, size: int, slab: int, k: int, lag: int) -> int:
    """Add to the sum of probe k its cells in one slab. It must be now, as the slab is soon overwritten."""
    z = plan.probes[k, 2]
    for place in range(plan.probes[k, 3], plan.probes[k, 4]):
        row = slab + plan.probe_rows[place]
        first, last = grid.rows[row, FIRST], grid.rows[row, LAST]
        if z != ANY:
            cell, residue = divmod(z, grid.z_period)
            if residue != grid.rows[row, RESIDUE]:
                continue
            first, last = max(first, cell), min(last, cell)
        size = _make_room(grid, desk, size, 1)
        if _put(desk.tape, size, -1 - k, first * grid.words, (last + 1) * grid.words, lag):
            desk.tape[size, A] = _origin(grid, row)
            size += 1
    return size


@inlined
def _first_probe_at(probes: Integers, x: int, lower: int, upper: int) -> int:
    """By bisection, as one time may have a probe for every point."""
    while lower < upper:
        middle = (lower + upper) // 2
        lower, upper = (middle + 1, upper) if probes[middle, 1] < x else (lower, middle)
    return lower


@inlined
def _make_room(grid: Grid, desk: Desk, size: int, needed: int) -> int:
    """Play the tape, which empties it, if so many more operations would not fit."""
    if size + needed <= len(desk.tape):
        return size
    play(desk.tape, size, grid.cells, desk.sums, grid.moduli, grid.factors)
    return 0


@inlined
def _put(tape: Integers, size: int, target: int, low: int, high: int, lag: int) -> bool:
    """Put down an operation, unless it has no words. It clears them, until it is given operands."""
    if low < high:
        operation = tape[unsigned(size)]
        operation[TARGET], operation[LOW], operation[HIGH], operation[LAG] = target, low, high, lag
        operation[A] = operation[B] = operation[C] = operation[D] = ZEROS
    return low < high
