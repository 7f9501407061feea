"""The oracle: it remembers counts for a run, and picks the cheapest method for new ones."""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache
from math import prod

from walkcheck.oracle.cache import Cache
from walkcheck.oracle.cost import ENGINE_START, Cost, Estimate, estimate, in_words
from walkcheck.oracle.errors import LimitError
from walkcheck.oracle.executors import Executor, Threads, Tick, ignore
from walkcheck.oracle.model import End, Model, Query
from walkcheck.oracle.primes import WORD_BITS
from walkcheck.oracle.recurrence import Layer, count_by_recurrence, layers, read_layer

Moduli = tuple[int, ...]
"""Coprime moduli, for counts modulo their product. Empty for exact counts."""
Progress = Callable[[str], AbstractContextManager[Tick]]
"""Opens a progress bar with a description."""

DEFAULT_MAX_COST = 600.0
_TABLE_SECONDS = 0.15
_MOST_CACHED_QUERIES = 50_000


def no_progress(_description: str) -> AbstractContextManager[Tick]:
    return nullcontext(ignore)


class Oracle:
    """Exact or modular walk counts.

    >>> Oracle().count(Model.of("gessel"), 8, (0, 0))
    782
    """

    def __init__(
        self,
        *,
        max_cost: float = DEFAULT_MAX_COST,
        executor: Executor | None = None,
        progress: Progress = no_progress,
    ) -> None:
        self.max_cost, self.progress = max_cost, progress
        self.executor = executor or Threads()
        self.cache = Cache()
        self.seconds = 0.0
        """The time spent counting so far."""
        self._known: dict[tuple[Model, Moduli], dict[Query, int]] = defaultdict(dict)
        self._expected: dict[tuple[Model, Moduli], list[set[Query]]] = defaultdict(list)
        self._tables: dict[Model, tuple[Iterator[Layer], list[Layer]]] = {}

    def counter(self, model: Model, moduli: Moduli = ()) -> Callable[[int, End], int]:
        """`count` for one model, without the cost of hashing the model at each call."""
        known = self._known[model, moduli]

        def count(length: int, end: End) -> int:
            value = known.get((length, end))
            if value is not None:
                return value
            if not model.may_reach(length, end):
                return 0
            queries = {(length, end)}
            if _table_length(model) < length < 10**5:
                # Nobody announced this count. Its neighbours are likely to be asked for next.
                ahead = {(m, end) for m in range(length + length // 4)}
                queries = ahead if self.cost(model, ahead, moduli) < min(5, self.max_cost) else queries
            self.fetch(model, queries, moduli)
            return known[length, end]

        return count

    def count(self, model: Model, length: int, end: End, moduli: Moduli = ()) -> int:
        return self.counter(model, moduli)(length, end)

    def cost(self, model: Model, queries: Collection[Query], moduli: Moduli = ()) -> float:
        """Estimated seconds on one core, as if nothing were known yet."""
        return estimate(model, [query for query in queries if model.may_reach(*query)], len(moduli)).seconds

    def expect(self, model: Model, queries: Collection[Query], moduli: Moduli = ()) -> None:
        """Announce counts that may be wanted later, so that one pass can serve several claims."""
        self._expected[model, moduli].append({query for query in queries if model.may_reach(*query)})

    def require_affordable(self, model: Model, queries: Collection[Query], moduli: Moduli = ()) -> None:
        if missing := self._missing(model, queries, moduli):
            self._choose(estimate(model, missing, len(moduli)), max(length for length, _ in missing))

    def fetch(self, model: Model, queries: Collection[Query], moduli: Moduli = ()) -> None:
        """Compute, in one pass, whichever of these counts are not known yet."""
        if not (missing := self._missing(model, queries, moduli)):
            return
        began = time.monotonic()
        exact = self._known[model, ()]
        counts = {query: exact[query] for query in missing if query in exact}
        missing -= counts.keys()
        if missing and max(length for length, _ in missing) <= _table_length(model):
            counts |= {(length, end): read_layer(self._layer(model, length), end) for length, end in missing}
        elif missing:
            words = moduli if all(modulus < 1 << WORD_BITS for modulus in moduli) else ()
            counts |= self.compute(model, self._with_expected(model, missing, words), words)
        modulus = prod(moduli)
        self._known[model, moduli].update({q: x % modulus for q, x in counts.items()} if moduli else counts)
        self.seconds += time.monotonic() - began

    def learn(self, model: Model, counts: dict[Query, int]) -> None:
        """Take exact counts from another method."""
        self._known[model, ()].update(counts)

    def _missing(self, model: Model, queries: Collection[Query], moduli: Moduli) -> set[Query]:
        known = self._known[model, moduli]
        return {query for query in queries if query not in known and model.may_reach(*query)}

    def _layer(self, model: Model, length: int) -> Layer:
        source, table = self._tables.setdefault(model, (layers(model), []))
        while len(table) <= length:
            table.append(next(source))
        return table[length]

    def _with_expected(self, model: Model, queries: set[Query], moduli: Moduli) -> set[Query]:
        """Add the announced counts that come almost free with these."""
        budget = None
        for announced in self._expected[model, moduli]:
            if extra := self._missing(model, announced, moduli) - queries:
                budget = budget or min(1.3 * estimate(model, queries, len(moduli)).seconds, self.max_cost)
                if estimate(model, queries | extra, len(moduli)).seconds <= budget:
                    queries = queries | extra
        return queries

    def compute(
        self, model: Model, wanted: Collection[Query], moduli: Moduli = (), *, method: str = "auto"
    ) -> dict[Query, int]:
        """Numbers congruent to the counts, by "recurrence", "engine" or whichever is quicker.

        A method that is asked for by name really runs: it takes nothing from the cache.
        """
        cached = method == "auto" and estimate(model, wanted, len(moduli)).plain.seconds > 0.2
        counts = self.cache.load_counts(model, wanted) if cached else {}
        counts |= count_by_recurrence(model, empty) if (empty := [q for q in wanted if q[0] == 0]) else {}
        queries = sorted(
            set(wanted) - counts.keys(),
            key=lambda query: (query[0], [-1 if x is None else x for x in query[1]]),
        )
        if not queries:
            return counts
        costs, length = estimate(model, queries, len(moduli)), queries[-1][0]
        cost = self._choose(costs, length, method)
        with self.progress(f"length {length} (about {in_words(cost.seconds)} on one core)") as tick:
            if cost is costs.plain:
                return counts | count_by_recurrence(model, queries, tick)
            from walkcheck.oracle.engine.pieces import count_by_engine

            executor = self.executor
            if isinstance(executor, Threads):
                executor = Threads(max(1, min(executor.workers, int(_free_memory() // cost.memory))))
            room = min(_free_memory() / 2 / executor.workers, 2**29)
            worth_keeping = (
                cached and len(queries) <= _MOST_CACHED_QUERIES and (not moduli or cost.seconds > 0.2)
            )
            return counts | count_by_engine(
                model,
                queries,
                moduli,
                executor,
                most_words=int(room // cost.memory),
                cache=self.cache if worth_keeping else None,
                tick=tick,
            )

    def _choose(self, costs: Estimate, length: int, method: str = "auto") -> Cost:
        """The quicker method among those that fit in memory; an error if it is too slow."""
        start = 0.01 if "walkcheck.oracle.engine.pieces" in sys.modules else ENGINE_START
        plain, engine = (costs.plain.seconds, costs.plain), (costs.engine.seconds + start, costs.engine)
        methods = {"auto": [plain, engine], "recurrence": [plain], "engine": [engine]}[method]
        methods.sort(key=lambda timed: timed[0])
        walks = f"counting walks of length {length if length < 10**18 else 'over 10^18'}"
        for seconds, cost in methods:
            if seconds > self.max_cost:
                break
            if cost.memory < 2**24 or cost.memory < _free_memory():
                return cost
        seconds, cost = methods[0]
        if seconds <= self.max_cost:
            raise LimitError(
                f"{walks} needs about {cost.memory / 1e9:.3g} GB of memory,"
                f" and {_free_memory() / 1e9:.3g} GB is free"
            )
        raise LimitError(
            f"{walks} would take about {in_words(seconds)} on one core and {cost.memory / 1e9:.2g} GB,"
            f" past the cost limit of {self.max_cost:g} s. Ask for less, or raise it with --max-cost"
        )


def _free_memory() -> int:
    import psutil

    return psutil.virtual_memory().available


@lru_cache(maxsize=256)
def _table_length(model: Model) -> int:
    """Up to this length it is cheap to keep the counts of every end point."""
    length = 0
    while estimate(model, [(length + 4, (None,) * model.dimension)]).plain.seconds < _TABLE_SECONDS:
        length += 4 + length // 8
    return length
