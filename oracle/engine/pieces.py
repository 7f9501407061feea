"""Split a request into moduli, compute those that the cache lacks, and put the counts together."""

from collections.abc import Sequence
from functools import partial

from walkcheck.oracle.cache import Cache
from walkcheck.oracle.cost import count_bound
from walkcheck.oracle.engine.orientation import oriented
from walkcheck.oracle.engine.sweep import Sweep
from walkcheck.oracle.engine.tape import LANES
from walkcheck.oracle.errors import Disagreement
from walkcheck.oracle.executors import Executor, Threads, Tick, ignore
from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.primes import WORD_BITS, chinese_remainder, primes_below

_MOST_STRIPS = 8


def primes_for(model: Model, length: int) -> list[int]:
    """Primes whose product exceeds every count of at most this length."""
    primes: list[int] = []
    bound = count_bound(model, length)
    for prime in primes_below(1 << WORD_BITS):
        primes.append(prime)
        bound //= prime
        if not bound:
            break
    return primes


def count_by_engine(
    model: Model,
    queries: list[Query],
    moduli: Sequence[int],
    executor: Executor,
    *,
    most_words: int = LANES,
    cache: Cache | None,
    trials: Sequence[dict[Query, int]],
    tick: Tick,
) -> dict[Query, int]:
    """The counts modulo the product of coprime `moduli`, or exactly if there are none.

    The queries are in order of length. `trials` are small requests with their right answers.
    """
    exact = not moduli
    moduli = moduli or primes_for(model, max(length for length, _ in queries))
    residues = cache.load_pieces(model, queries) if cache else {}
    tick(sum(modulus in residues for modulus in moduli) / len(moduli))
    if missing := [modulus for modulus in moduli if modulus not in residues]:
        share = max(1, min(LANES, most_words, len(missing) // executor.workers))
        words = 1 << (share.bit_length() - 1)
        pieces = [missing[i : i + words] for i in range(0, len(missing), words)]
        spare = (
            executor.workers // len(pieces) if isinstance(executor, Threads) and model.dimension > 1 else 1
        )
        sweep = Sweep(*oriented(model, queries), max(1, min(spare, _MOST_STRIPS)))
        weight = len(missing) / len(moduli) / len(pieces)
        work = partial(
            _tried_residues, sweep, [(Sweep(*oriented(model, list(trial))), trial) for trial in trials]
        )
        for piece, rows in executor.run(work, pieces, lambda done: tick(done * weight)):
            residues |= (finished := dict(zip(piece, rows, strict=True)))
            if cache:
                cache.store_piece(model, queries, finished)

    values, modulus = chinese_remainder([residues[modulus] for modulus in moduli], moduli)
    is_signed = exact and model.rules is not None
    counts = [int(x - modulus if is_signed and 2 * x > modulus else x) for x in values]
    if cache and exact:
        cache.store_counts(model, queries, counts)
    return dict(zip(queries, counts, strict=True))


def _tried_residues(
    sweep: Sweep, trials: list[tuple[Sweep, dict[Query, int]]], moduli: Sequence[int], tick: Tick
) -> list[list[int]]:
    """The trials are part of the piece, so that they try the machine code of whichever worker gets it."""
    for trial, right in trials:
        # Short counts never reach a modulus. Their negatives lie just below it, and so try the reduction.
        for modulus, row in zip(moduli, trial.residues(moduli, ignore, factor=-1), strict=True):
            for ((length, end), count), residue in zip(right.items(), row, strict=True):
                if residue != -count % modulus:
                    raise Disagreement(
                        f"at length {length} and end {end}, modulo {modulus},"
                        f" the engine gives {-residue % modulus} and the recurrence {count % modulus}"
                    )
    return sweep.residues(moduli, tick)
