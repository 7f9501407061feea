"""The geometry of the engine: it turns the step recurrence into a tape of row operations.

Every model is seen in three dimensions (x, y, z). A row holds the cells with one (x, y) at one
time. Only one residue class of x and of z is reachable, so only those cells are stored. A cell
has one word for each modulus. Two grids take turns, and several time steps sweep over x together
while their rows are in cache.
"""

from walkcheck.oracle.engine.tape import (
    HIGH,
    LAG,
    LANES,
    LOW,
    TARGET,
    A,
    B,
    C,
    D,
    Integers,
    Words,
    compiled,
    play,
)

ANY = -1
"""In a probe, a coordinate that is summed over."""
WIDTH, HEIGHT, DEPTH, STRIDE, MARGIN, X_START, X_PERIOD, Z_PERIOD, SKEW, WORDS = range(10)
"""The layout of the grid. STRIDE and MARGIN count words, and WORDS is the number in a cell."""
FIRST, LAST, RESIDUE, DIRTY_FROM, DIRTY_TO, ROW_FIELDS = range(6)
"""What is kept for each row: its live cells, z modulo its period, and the words last written."""


@compiled
def _write(tape: Integers, size: int, target: int, low: int, high: int, lag: int) -> bool:
    """Put down an operation that clears words, or whose rows are yet to be filled in, if it has any."""
    if low < high:
        tape[size, TARGET], tape[size, LOW], tape[size, HIGH], tape[size, LAG] = target, low, high, lag
        tape[size, A] = tape[size, B] = tape[size, C] = tape[size, D] = 0
    return low < high


@compiled
def _record(
    tape: Integers,
    size: int,
    cells: Words,
    rows: Integers,
    layout: Integers,
    slab: int,
    probes: Integers,
    k: int,
    sums: Words,
    moduli: Words,
    lag: int,
) -> int:
    """Put on the tape what the rows with one x contribute to probe k, and return the tape's size."""
    height, period, words = layout[HEIGHT], layout[Z_PERIOD], layout[WORDS]
    y, z = probes[k, 2], probes[k, 3]
    for row in range(slab + max(y, 0), slab + (height if y == ANY else min(y + 1, height))):
        first, last = rows[row, FIRST], rows[row, LAST]
        if z != ANY:
            if z % period != rows[row, RESIDUE]:
                continue
            first, last = max(first, z // period), min(last, z // period)
        if size == len(tape):
            play(tape, size, cells, sums, moduli)
            size = 0
        if _write(tape, size, -1 - k, first * words, (last + 1) * words, lag):
            tape[size, A] = (row + 1) * layout[STRIDE] + layout[MARGIN]
            size += 1
    return size


@compiled
def advance(
    cells: Words,
    rows: Integers,
    layout: Integers,
    steps: Integers,
    program: Integers,
    spaces: Integers,
    tops: Integers,
    probes: Integers,
    starts: Integers,
    sums: Words,
    sources: Integers,
    moduli: Words,
    tape: Integers,
    begin: int,
    end: int,
    strip: tuple[int, int, int],
) -> None:
    """Take the grid from time `begin` to time `end`, and add to the probes' sums on the way.

    `program` lists the additions that make a row: four indices into `sources`, which has an entry
    for each step, then the row itself, then a row of zeros. `spaces` are half-spaces
    (cx, cy, cz, M, K) outside which cells do not matter. `tops[t]` bounds x and y up to time t.
    `probes` are sorted rows (t, x, y, z), and `starts[t]` is the first of time t.
    With `strip` = (left, right, growth), step number s does left - s growth <= x < right + s growth.
    """
    width, height, depth, stride = layout[WIDTH], layout[HEIGHT], layout[DEPTH], layout[STRIDE]
    margin, x_period, period, skew = layout[MARGIN], layout[X_PERIOD], layout[Z_PERIOD], layout[SKEW]
    words, kinds, size = layout[WORDS], len(steps), 0
    sources[kinds + 1] = 0
    left, right, growth = strip
    last_wave = min(right + growth * (end - begin), tops[end, 0] + 1) + skew * (end - begin)
    for wave in range(max(left, 0), last_wave):
        for time in range(begin + 1, end + 1):
            x = wave - skew * (time - begin - 1)
            if x < max(0, left - growth * (time - begin - 1)):
                break
            if x >= right + growth * (time - begin - 1):
                continue
            if x > tops[time, 0] or (x - layout[X_START] - time * steps[0, 0]) % x_period:
                continue
            slab, before = ((time & 1) * width + x // x_period) * height, (1 - (time & 1)) * width
            for k in range(kinds):
                column = (x - steps[k, 0]) // x_period
                sources[kinds + 2 + k] = (before + column) * height if 0 <= column < width else -1
            live, lag = False, (time - begin) * margin
            for y in range(tops[time, 1] + 1):
                row, first, last, residue = slab + y, depth, -1, 0
                for k in range(kinds):
                    sources[k] = 0
                    source, from_y = sources[kinds + 2 + k], y - steps[k, 1]
                    if source < 0 or from_y < 0 or from_y >= height:
                        continue
                    source += from_y
                    if rows[source, FIRST] > rows[source, LAST]:
                        continue
                    shift = steps[k, 2]
                    if period > 1:
                        shift, residue = divmod(shift + rows[source, RESIDUE], period)
                    first = min(first, rows[source, FIRST] + shift)
                    last = max(last, rows[source, LAST] + shift)
                    sources[k] = (source + 1) * stride + margin - shift * words
                first, last = max(first, 0), min(last, depth - 1)
                for k in range(len(spaces) if first <= last else 0):
                    slope = spaces[k, 2] * period
                    slack = spaces[k, 0] * x + spaces[k, 1] * y + spaces[k, 2] * residue
                    slack -= spaces[k, 4] + time * spaces[k, 3]
                    if slope < 0 and slack + slope * last < 0:
                        last = slack // -slope
                    elif slope > 0 and slack + slope * first < 0:
                        first = -(slack // slope)
                    elif slope == 0 and slack < 0:
                        last = -1

                # Whole vectors are written. The extra cells come out as zero, or cannot matter.
                origin, low, high = (row + 1) * stride + margin, 0, 0
                if size + len(program) + 2 > len(tape):
                    play(tape, size, cells, sums, moduli)
                    size = 0
                if first <= last:
                    live, low, high = True, first * words & -LANES, (last * words + LANES) & -LANES
                    sources[kinds] = origin
                    for k in range(len(program)):
                        _write(tape, size, origin, low, high, lag)
                        for operand in range(4):
                            tape[size, A + operand] = sources[program[k, operand]]
                        size += 1
                size += _write(tape, size, origin, rows[row, DIRTY_FROM], min(low, rows[row, DIRTY_TO]), lag)
                size += _write(tape, size, origin, max(high, rows[row, DIRTY_FROM]), rows[row, DIRTY_TO], lag)
                rows[row, FIRST], rows[row, LAST], rows[row, RESIDUE] = first, last, residue
                rows[row, DIRTY_FROM], rows[row, DIRTY_TO] = low, high

            k, stop = starts[time], starts[time + 1]
            while live and k < stop and probes[k, 1] <= x:
                if probes[k, 1] == x or probes[k, 1] == ANY:
                    size = _record(tape, size, cells, rows, layout, slab, probes, k, sums, moduli, lag)
                    k += 1
                    continue
                upper = stop  # bisect for the first probe at this x
                while k < upper:
                    middle = (k + upper) // 2
                    k, upper = (middle + 1, upper) if probes[middle, 1] < x else (k, middle)
    play(tape, size, cells, sums, moduli)
