"""Finds the best sets of candidates that cover every piece of a line exactly once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

#: Partial covers kept at each piece.
BEAM = 32

Cover = tuple[int, ...]


def best_covers(
    pieces: Sequence[int], scores: Sequence[float], margin: float
) -> list[tuple[float, Cover]]:
    """For each candidate, the best cover that has it, if that is within ``margin`` of the best.

    ``pieces`` has each candidate's pieces as bits, and a cover scores the sum of its candidates'
    ``scores``. Covers come best first, each once. Some cover must exist.
    """
    seen = shared = 0
    for own in pieces:
        shared |= seen & own
        seen |= own
    # Most candidates have no rival. They are in every cover, and need no search.
    certain = [candidate for candidate, own in enumerate(pieces) if not own & shared]
    rivals = [candidate for candidate, own in enumerate(pieces) if own & shared]
    base, lowest = sum(scores[c] for c in certain), [own & -own for own in pieces]
    found = _search([pieces[c] for c in rivals], [scores[c] for c in rivals], margin)
    return [
        (base + score, tuple(sorted(certain + [rivals[c] for c in cover], key=lowest.__getitem__)))
        for score, cover in found or [(0.0, ())]
    ]


def _search(
    pieces: Sequence[int], scores: Sequence[float], margin: float
) -> list[tuple[float, Cover]]:
    everything = 0
    starting: dict[int, list[int]] = defaultdict(list)
    for candidate, own in enumerate(pieces):
        everything |= own
        starting[own & -own].append(candidate)

    for beam in (BEAM, None):
        # A state is the set of pieces covered. Its lowest open piece is always covered next.
        before: dict[int, tuple[float, Cover]] = {0: (0.0, ())}
        waiting: dict[int, list[int]] = defaultdict(list, {everything & -everything: [0]})
        steps = []
        for lowest in sorted(starting):
            for state in sorted(waiting[lowest], key=lambda state: -before[state][0])[:beam]:
                score, cover = before[state]
                for candidate in starting[lowest]:
                    if pieces[candidate] & state:
                        continue
                    after, total = state | pieces[candidate], score + scores[candidate]
                    steps.append((state, candidate, after))
                    if after not in before:
                        waiting[(everything ^ after) & -(everything ^ after)].append(after)
                    if after not in before or total > before[after][0]:
                        before[after] = total, (*cover, candidate)
        if everything in before:
            break

    rest: dict[int, tuple[float, Cover]] = {everything: (0.0, ())}
    through: dict[int, tuple[float, Cover]] = {}
    for state, candidate, after in reversed(steps):
        if after not in rest:
            continue
        score, cover = rest[after][0] + scores[candidate], (candidate, *rest[after][1])
        if state not in rest or score > rest[state][0]:
            rest[state] = score, cover
        total = before[state][0] + score
        if total >= before[everything][0] - margin and total > through.get(candidate, (-1e30,))[0]:
            through[candidate] = total, before[state][1] + cover
    covers = {cover: score for score, cover in through.values()}
    return sorted(((score, cover) for cover, score in covers.items()), key=lambda c: -c[0])
