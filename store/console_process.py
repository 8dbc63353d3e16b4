"""The process in which `console` runs one query. Its input and output are JSON."""

import json
import resource
import sys
from bisect import bisect_right
from contextlib import closing, suppress
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from symbet.core.errors import QueryError, SymbetError
from symbet.core.lazy import LazyModule
from symbet.store.manifest import Address

if TYPE_CHECKING:
    from symbet.store import database as driver
else:
    driver = LazyModule("symbet.store.database")

_MOST_BYTES = 400 << 20


def _answer(job: dict[str, Any]) -> dict[str, Any]:
    limits = job["limits"]
    access = Address(**job["address"]), job["password"]
    with closing(driver.Database(lambda: access)) as database:
        database.follow(job["bookmarks"])
        table = database.table(
            job["cypher"], job["parameters"], timeout=limits["seconds"], max_rows=limits["rows"]
        )
        bookmarks = database.bookmarks()
    texts = [json.dumps(row) for row in table.rows]
    fitting = bisect_right(list(accumulate(map(len, texts))), limits["characters"])
    if texts and not fitting:
        raise QueryError("The first row is too large for the console. Use `symbet query --cypher`.")
    return {
        "bookmarks": bookmarks,
        "columns": table.columns,
        # JSON proper has no NaN or Infinity, so they become text.
        "rows": [json.loads(text, parse_constant=str) for text in texts[:fitting]],
        "truncated": table.truncated or fitting < len(texts),
    }


def main() -> None:
    # The driver would spend most of a second on importing these.
    sys.modules.update(dict.fromkeys(("numpy", "pandas", "pyarrow")))  # type: ignore[arg-type]
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    try:
        answer = _answer(json.load(sys.stdin))
    except SymbetError as error:
        answer = {"error": str(error), "in_query": isinstance(error, QueryError)}
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
