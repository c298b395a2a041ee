"""SKOS and SKOS-XL. What SKOS has no word for is written in our own `ms:` namespace."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import unquote

from marcsubj.core.i18n import _
from marcsubj.thesaurus.address import TERM_SPACE, term_address
from marcsubj.thesaurus.collector import COMBINATION_JOINER, STRING_JOINER, Collector
from marcsubj.thesaurus.concept import Concept, Kind
from marcsubj.thesaurus.content import STARTER, USES, Content
from marcsubj.thesaurus.draft import SCHEMES, Draft, facts_in
from marcsubj.thesaurus.formats.rdf import Statements, Value, expanded, read_resources

# Best first, as `_language` spells them.
_CHINESE = ("zh", "zh-hans", "", "zh-hant")
_PINYIN = ("zh-pinyin",)
_ENGLISH = ("en",)
_LINKS = {"skos:broader": "broader", "skos:narrower": "narrower", "skos:related": "related", "ms:top": "top"}
_NOT_CONCEPTS = {expanded(f"skos:{name}") for name in ("ConceptScheme", "Collection", "OrderedCollection")}
_KINDS = {kind.value: kind for kind in Kind}
_SCHEME = "urn:marcsubj:vocabulary"
_CONTROL_NUMBER = re.compile(r"[/#:]([A-Za-z]{0,4}\d+)$")
_STARTER_NOTICE = "Includes the model-written starter vocabulary of marcsubj, which is not CCT."


class _Literals:
    def __init__(self, statements: Statements) -> None:
        self._by_name: dict[str, list[Value]] = {}
        for name, value in statements:
            self._by_name.setdefault(name, []).append(value)

    def texts(self, name: str, languages: tuple[str, ...] = ("",)) -> list[str]:
        """Those of one property, in the order of the languages."""
        values = self._by_name.get(name)
        return [text for language in languages for text, tag in values if _language(tag) == language] if values else []


@lru_cache
def _language(tag: str | None) -> str | None:
    """One spelling for the many of a language tag. Pinyin is tagged as Chinese, but is no Chinese term."""
    if not tag:
        return tag
    language, *details = tag.replace("_", "-").split("-")
    if language not in ("zh", "chi", "zho", "cmn"):
        return "en" if language == "eng" else language
    if {"pinyin", "latn"} & set(details):
        return "zh-pinyin"
    if "hans" not in details and {"hant", "tw", "hk", "mo"} & set(details):
        return "zh-hant"
    return "zh-hans" if {"hans", "cn", "sg"} & set(details) else "-".join(["zh", *details])


def read_skos(collector: Collector, syntax: str) -> None:
    resources = read_resources(collector.source, syntax)
    for statements in resources.values():
        statements += list(_plain_labels(statements, resources))
    labels = {
        address: names[0]
        for address, statements in resources.items()
        if (names := _Literals(statements).texts("skos:prefLabel", _CHINESE))
    }
    for address, statements in resources.items():
        if _is_concept(statements):
            _read_concept(collector, address, statements, labels)
            continue
        literals = _Literals(statements)
        if targets := literals.texts("ms:useCombination"):
            collector.reference("".join(literals.texts("ms:entry")[:1]), targets, address)
        elif strings := literals.texts("ms:string"):
            collector.string(strings[0].split(STRING_JOINER), literals.texts("skos:notation"), address)


def _plain_labels(statements: Statements, resources: dict[str, Statements]) -> Iterator[tuple[str, Value]]:
    for name, value in statements:
        if name in ("xl:prefLabel", "xl:altLabel", "xl:hiddenLabel"):
            forms = (form for part, form in resources.get(value.text, ()) if part == "xl:literalForm")
            yield from ((name.replace("xl:", "skos:"), form) for form in forms)


def _is_concept(statements: Statements) -> bool:
    types = {value.text for name, value in statements if name == "rdf:type"}
    labelled = any(name == "skos:prefLabel" for name, _value in statements)
    return expanded("skos:Concept") in types or (labelled and not types & _NOT_CONCEPTS)


def _read_concept(collector: Collector, address: str, statements: Statements, labels: dict[str, str]) -> None:
    literals = _Literals(statements)
    if {"true", "1"} & set(literals.texts("owl:deprecated")):
        collector.oddities[_("records marked as deleted, which are left out")] += 1
        return
    if address not in labels:
        collector.skip(_("no Chinese preferred label"), address[:200])
        return
    draft = _described(labels[address], literals)
    if not address.startswith(TERM_SPACE):
        draft.add("identifier", *_CONTROL_NUMBER.findall(address))
    for name, (target, language) in statements:
        if name not in _LINKS:
            continue
        if language is not None or target in labels:
            draft.add(_LINKS[name], labels.get(target, target))
        elif target.startswith(TERM_SPACE):
            draft.add(_LINKS[name], unquote(target.removeprefix(TERM_SPACE)))
        else:
            collector.oddities[_("dangling links to addresses outside the file, which are left out")] += 1
    collector.concept(draft, address[:200])


def _described(label: str, literals: _Literals) -> Draft:
    kind, use = ("".join(literals.texts(name)[:1]) for name in ("ms:kind", "ms:use"))
    draft = Draft(label, _KINDS.get(kind), USES.get(use, 1))
    draft.add("entry_terms", *literals.texts("skos:altLabel", _CHINESE))
    draft.add("entry_terms", *literals.texts("skos:prefLabel", _CHINESE)[1:])
    draft.add("cues", *literals.texts("skos:hiddenLabel", _CHINESE))
    for name in ("skos:prefLabel", "skos:altLabel"):
        draft.add("english", *literals.texts(name, _ENGLISH))
    draft.add("pinyin", *literals.texts("skos:prefLabel", _PINYIN))
    notes = (literals.texts(f"skos:{name}", _CHINESE + _ENGLISH) for name in ("scopeNote", "definition", "note"))
    draft.add("note", *next(filter(None, notes), ()))
    draft.add("classes", *literals.texts("skos:notation"))
    draft.add("identifier", *literals.texts("dct:identifier"))
    draft.add("scheme", *(scheme for scheme in literals.texts("ms:scheme") if scheme in SCHEMES))
    draft.facts = facts_in(literals.texts("ms:fact"))
    return draft


def skos_resources(content: Content) -> Iterator[tuple[str, Statements]]:
    scheme = [("rdf:type", Value(expanded("skos:ConceptScheme"))), ("dct:title", Value("marcsubj vocabulary", "en"))]
    if any(concept.source == STARTER for concept in content.concepts):
        scheme.append(("dct:description", Value(_STARTER_NOTICE, "en")))
    yield _SCHEME, scheme
    namesakes: Counter[str] = Counter()
    for concept in content.concepts:
        namesakes[concept.label] += 1
        suffix = f"/{namesakes[concept.label]}" if namesakes[concept.label] > 1 else ""
        yield term_address(concept.label) + suffix, _statements(concept)
    for number, (entry, terms) in enumerate(content.combinations.items(), 1):
        combination = Value(COMBINATION_JOINER.join(terms), "")
        yield f"urn:marcsubj:combination:{number}", [("ms:entry", Value(entry, "")), ("ms:useCombination", combination)]
    for number, (terms, classes) in enumerate(content.strings.items(), 1):
        notations = [("skos:notation", Value(notation, "")) for notation in classes]
        yield f"urn:marcsubj:string:{number}", [("ms:string", Value(STRING_JOINER.join(terms), "")), *notations]


def _statements(concept: Concept) -> Statements:
    literals = [
        ("skos:prefLabel", "zh", [concept.label]),
        ("skos:prefLabel", "zh-pinyin", [concept.pinyin]),
        ("skos:prefLabel", "en", [concept.english]),
        ("skos:altLabel", "zh", concept.entry_terms),
        ("skos:hiddenLabel", "zh", concept.cues),
        ("skos:notation", "", concept.classes),
        ("skos:scopeNote", "zh", [concept.note]),
        ("dct:identifier", "", [concept.identifier]),
        ("ms:kind", "", [concept.kind.value]),
        ("ms:use", "", [str(concept.use)]),
        ("ms:scheme", "", [concept.scheme]),
        ("ms:fact", "", [f"{name}={value}" for name, value in concept.facts.items()]),
    ]
    return [
        ("rdf:type", Value(expanded("skos:Concept"))),
        ("skos:inScheme" if concept.broader else "skos:topConceptOf", Value(_SCHEME)),
        *((name, Value(text, language)) for name, language, texts in literals for text in texts if text),
        *((name, Value(term_address(label))) for name, field in _LINKS.items() for label in getattr(concept, field)),
    ]
