"""SKOS and SKOS-XL. What SKOS has no word for is written in our own `ms:` namespace."""

import re
from collections import Counter
from collections.abc import Iterator
from urllib.parse import unquote

from marcsubj.core.i18n import _
from marcsubj.thesaurus.address import TERM_SPACE, term_address
from marcsubj.thesaurus.collector import COMBINATION_JOINER, STRING_JOINER, Collector
from marcsubj.thesaurus.concept import Concept, Kind
from marcsubj.thesaurus.content import STARTER, Content
from marcsubj.thesaurus.draft import SCHEMES, Draft, cleaned
from marcsubj.thesaurus.formats.rdf import Statements, Value, expanded, read_resources

# Best first. Tags are matched whole, as zh-pinyin is not Chinese text.
_CHINESE = ("zh", "zh-cn", "zh-hans", "zh-hans-cn", "", "zh-hant", "zh-tw", "zh-hk")
_PINYIN = ("zh-pinyin", "zh-latn-pinyin", "zh-latn")
_ENGLISH = ("en", "en-us", "en-gb")
_LINKS = {"skos:broader": "broader", "skos:narrower": "narrower", "skos:related": "related", "ms:top": "top"}
_NOT_CONCEPTS = {expanded(f"skos:{name}") for name in ("ConceptScheme", "Collection", "OrderedCollection")}
_KINDS = {kind.value: kind for kind in Kind}
_SCHEME = "urn:marcsubj:vocabulary"
_CONTROL_NUMBER = re.compile(r"[/#:]([A-Za-z]{0,4}\d+)$")
_STARTER_NOTICE = "Includes the model-written starter vocabulary of marcsubj, which is not CCT."


def read_skos(collector: Collector, syntax: str) -> None:
    resources = read_resources(collector.source, syntax)
    for statements in resources.values():
        statements += list(_plain_labels(statements, resources))
    labels = {
        address: names[0]
        for address, statements in resources.items()
        if (names := _texts(statements, "skos:prefLabel", _CHINESE))
    }
    for address, statements in resources.items():
        if _is_concept(statements):
            _read_concept(collector, address, statements, labels)
        elif targets := _texts(statements, "ms:useCombination"):
            collector.reference("".join(_texts(statements, "ms:entry")[:1]), targets, address)
        elif strings := _texts(statements, "ms:string"):
            collector.string(strings[0].split(STRING_JOINER), _texts(statements, "skos:notation"), address)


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
    if {"true", "1"} & set(_texts(statements, "owl:deprecated")):
        collector.oddities[_("records marked as deleted, which are left out")] += 1
        return
    if address not in labels:
        collector.skip(_("no Chinese preferred label"), address[:200])
        return
    draft = _described(labels[address], statements)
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


def _described(label: str, statements: Statements) -> Draft:
    kind, use = ("".join(_texts(statements, name)[:1]) for name in ("ms:kind", "ms:use"))
    draft = Draft(label, _KINDS.get(kind), {"2": 2, "3": 3}.get(use, 1))
    draft.add("entry_terms", *_texts(statements, "skos:altLabel", _CHINESE))
    draft.add("entry_terms", *_texts(statements, "skos:prefLabel", _CHINESE)[1:])
    draft.add("cues", *_texts(statements, "skos:hiddenLabel", _CHINESE))
    for name in ("skos:prefLabel", "skos:altLabel"):
        draft.add("english", *_texts(statements, name, _ENGLISH))
    draft.add("pinyin", *_texts(statements, "skos:prefLabel", _PINYIN))
    notes = (_texts(statements, f"skos:{name}", _CHINESE + _ENGLISH) for name in ("scopeNote", "definition", "note"))
    draft.add("note", *next(filter(None, notes), ()))
    draft.add("classes", *_texts(statements, "skos:notation"))
    draft.add("identifier", *_texts(statements, "dct:identifier"))
    draft.add("scheme", *(scheme for scheme in _texts(statements, "ms:scheme") if scheme in SCHEMES))
    draft.facts = dict(fact for text in _texts(statements, "ms:fact") if all(fact := cleaned(text).partition("=")[::2]))
    return draft


def _texts(statements: Statements, name: str, languages: tuple[str, ...] = ("",)) -> list[str]:
    values = [value for found, value in statements if found == name]
    return [value.text for language in languages for value in values if value.language == language] if values else []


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
