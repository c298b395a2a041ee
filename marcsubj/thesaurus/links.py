"""Completing links: each in its preferred form and both directions, without cycles, and with the top terms (族)."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from marcsubj.core.text import label_key
from marcsubj.thesaurus.concept import Concept
from marcsubj.thesaurus.content import Terms, union

# Dicts serve as ordered sets.
Links = dict[str, dict[str, None]]


def linked(concepts: Sequence[Concept], elsewhere: Collection[str]) -> list[Concept]:
    """The concepts with complete links. A link to a term that is not among them stays as it is."""
    resolve = _resolver(concepts, elsewhere)
    broader, narrower, related = _both_ways(concepts, resolve)
    stated_tops = {c.label: union(tuple(resolve(top) or top for top in c.top)) for c in concepts if c.top}
    tops: dict[str, Terms] = {}
    for label in _parents_first(broader, narrower):
        parents = broader.get(label, ())
        tops[label] = stated_tops.get(label) or union(*(tops[parent] or (parent,) for parent in parents))
    return [
        replace(
            concept,
            broader=tuple(broader.get(concept.label, ())),
            narrower=tuple(narrower.get(concept.label, ())),
            related=tuple(related.get(concept.label, ())),
            top=tops[concept.label],
        )
        for concept in concepts
    ]


def _resolver(concepts: Sequence[Concept], elsewhere: Collection[str]) -> Callable[[str], str | None]:
    """A function that gives the preferred term for the target of a link, if there is exactly one."""
    labels = {concept.label for concept in concepts}.union(elsewhere)
    by_key: dict[str, str | None] = {}
    for concept in concepts:
        for key in map(label_key, concept.entry_terms):
            by_key[key] = concept.label if by_key.get(key, concept.label) == concept.label else None
    by_key |= {label_key(concept.label): concept.label for concept in reversed(concepts)}
    return lambda target: target if target in labels else by_key.get(label_key(target))


def _both_ways(concepts: Sequence[Concept], resolve: Callable[[str], str | None]) -> tuple[Links, Links, Links]:
    broader: Links = defaultdict(dict, {concept.label: {} for concept in concepts})
    narrower: Links = defaultdict(dict)
    related: Links = defaultdict(dict)
    for concept in concepts:
        for links, targets in ((broader, concept.broader), (narrower, concept.narrower), (related, concept.related)):
            for target in targets:
                if (label := resolve(target) or target) != concept.label:
                    links[concept.label][label] = None
    for links, inverse in ((broader, narrower), (narrower, broader), (related, related)):
        for label, others in list(links.items()):
            for other in list(others):
                inverse[other][label] = None
    return broader, narrower, related


def _parents_first(broader: Links, narrower: Links) -> list[str]:
    """Every term after its broader terms. A link that closes a cycle is removed; those of earlier terms are kept."""
    done: dict[str, None] = {}
    for start in list(broader):
        path = {} if start in done else {start: list(broader[start])}
        while path:
            label, waiting = next(reversed(path.items()))
            if not waiting:
                done[path.popitem()[0]] = None
            elif (parent := waiting.pop()) in path:
                del broader[label][parent], narrower[parent][label]
            elif parent not in done:
                path[parent] = list(broader.get(parent, ()))
    return list(done)
