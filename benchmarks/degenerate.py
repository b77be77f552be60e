"""5,000 seeded awkward problems, and how each ended."""

from collections import Counter

from benchmarks.timing import head, row
from tests.support.degenerate import outcome


def main(count: int = 5000) -> None:
    endings: Counter[str] = Counter()
    for seed in range(count):
        result = outcome(seed)
        if isinstance(result, Exception):
            opening = str(result).partition(":")[0].split()
            words = [word for word in opening if not any(map(str.isdigit, word))]
            result = f"`{type(result).__name__}`: {' '.join(words)}"
        endings[result] += 1
    head("ending", "problems")
    for ending, number in endings.most_common():
        row(ending, f"{number:,}")
