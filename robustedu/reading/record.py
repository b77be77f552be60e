"""The account of how a file was read, which ends up in `result.attrs["reading"]`."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_TOPICS = (
    *("file", "encoding", "separator", "table", "layout", "date order", "decimal mark"),
    *("kind", "evidence", "frequency", "gaps", "left out"),
)


@dataclass
class Record:
    facts: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def note(self, topic: str, fact: str) -> None:
        self.facts.setdefault(topic, []).append(fact)

    def leave_out(self, what: str) -> None:
        self.note("left out", what)


def summarise(records: list[Record]) -> dict[str, str]:
    """One line of text per topic. Where files differ, each is named."""
    names = [record.facts["file"][0] for record in records]
    summary = {"file": ", ".join(names)}
    for topic in _TOPICS[1:]:
        lines = ["; ".join(record.facts.get(topic, [])) for record in records]
        if len(set(lines)) > 1:
            lines = [" | ".join(f"{n}: {x}" for n, x in zip(names, lines, strict=True) if x)]
        if lines[0]:
            summary[topic] = lines[0]
    summary.setdefault("left out", "nothing")
    return summary


def quote(text: object) -> str:
    """A name or a cell, fit to stand in a sentence."""
    text = " ".join(str(text).split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listing(names: Iterable[object], most: int = 12) -> str:
    quoted = [quote(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
