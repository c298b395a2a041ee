"""Building the catalogues: a large one of imports and starter terms, and a small one of local terms over it."""

import hashlib
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from marcsubj.core.cache import cached_folder
from marcsubj.core.i18n import _
from marcsubj.core.progress import Progress
from marcsubj.core.text import label_key
from marcsubj.thesaurus.catalogue import Catalogue, Role, write_catalogue
from marcsubj.thesaurus.content import LOCAL, Content
from marcsubj.thesaurus.merge import NAME_KINDS, merged
from marcsubj.thesaurus.starter import class_outline, shipped_checksum, starter_content
from marcsubj.thesaurus.store import Store, open_store

# Raise this when a catalogue or a search index would come out differently from the same sources.
_FORMAT = 2


def open_catalogues(home: Path, progress: Progress) -> list[Catalogue]:
    """The highest first. Each folder's name ends with a fingerprint of everything that went into it."""
    with open_store(home) as store:
        revisions = {source.name: source.revision for source in store.sources()}
        local_revision = revisions.pop(LOCAL, None)
        fingerprint = _digest(_FORMAT, shipped_checksum(), store.starter_on(), revisions)
        base = Catalogue(cached_folder(home, "terms", fingerprint, partial(_write_base, store, progress)))
        if local_revision is None:
            return [base]
        try:
            write = partial(_write_local, store, base)
            local = Catalogue(cached_folder(home, "localterms", _digest(fingerprint, local_revision), write))
        except BaseException:
            base.close()
            raise
    base.hidden = local.replaced()
    return [local, base]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _write_base(store: Store, progress: Progress, folder: Path) -> None:
    stage = _("Preparing the vocabulary")
    progress(stage, 0, 3)
    starter = starter_content()
    sources = [store.read(source.name) for source in store.sources() if source.name != LOCAL]
    sources += [starter if store.starter_on() else Content(), Content(classes=class_outline())]
    progress(stage, 1, 3)
    # That 中国 is a place and 教材 a form holds even while the starter vocabulary is off.
    kinds = {label_key(concept.label): concept.kind for concept in starter.concepts if concept.kind not in NAME_KINDS}
    content = merged(sources, kinds)
    progress(stage, 2, 3)
    write_catalogue(folder, content)
    progress(stage, 3, 3)


def _write_local(store: Store, base: Catalogue, folder: Path) -> None:
    """Merge the local terms with only those concepts of the base that they can change."""
    local = store.read(LOCAL)
    claimed = _concepts_named(base, (text for c in local.concepts for text in (c.label, *c.entry_terms)))
    centre = [*local.concepts, *map(base.concept, claimed)]
    neighbours = _concepts_named(base, (text for c in centre for text in (*c.broader, *c.narrower, *c.related)))
    touched = sorted(claimed | neighbours)
    content = merged([local, Content([base.concept(position) for position in touched])], {})
    write_catalogue(folder, content, touched)


def _concepts_named(base: Catalogue, texts: Iterable[str]) -> set[int]:
    return {name.concept for text in texts for name in base.named(label_key(text)) if name.role <= Role.ENTRY}
