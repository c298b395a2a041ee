"""Records to MarcXchange (CNMARC) or MARCXML (MARC 21)."""

import re
from urllib.parse import quote

from marcsubj.core.i18n import _
from marcsubj.marc.leader import mended_leader, unicode_leader
from marcsubj.marc.record import DELIMITER, Field, Record
from marcsubj.marc.serializer import Target, TextOutput, xml_declaration
from marcsubj.marc.xml_reading import AS_READ, MARC21_NAMESPACE

MARCXCHANGE_NAMESPACE = "info:lc/xmlns/marcxchange-v1"

_NAMESPACES = {"marcxml": MARC21_NAMESPACE, "marcxchange": MARCXCHANGE_NAMESPACE}
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPECIAL = re.compile(r'[&<>"\x00-\x1e\ud800-\udfff\ufffe\uffff]')
_PLAIN_LEAD = re.compile(r"[ !$-\[\]_-~]{2}")


def xml_text(text: str) -> str:
    """Text for an element or attribute. A character that XML forbids becomes a space."""
    # On Chinese text, `str.translate` is far slower than these.
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    if text.isprintable():
        return text
    return _FORBIDDEN.sub(" ", text).replace("\r", "&#13;").replace("\n", "&#10;").replace("\t", "&#9;")


class XmlSerializer:
    def __init__(self, target: Target) -> None:
        self._target = target
        self._output = TextOutput(target)
        self._namespace = ""

    def write(self, record: Record) -> None:
        if not self._namespace:
            self._open(record.is_marc21)
        lines = ["<record>", self._leader(unicode_leader(record))]
        for field in record.fields:
            special = bool(_SPECIAL.search(field.tag + field.text))
            if special and (forbidden := _FORBIDDEN.search(field.tag + field.text.replace(DELIMITER, ""))):
                message = _("field {tag} has U+{code}, which XML forbids; written as a space")
                self._target.warn(record, message.format(tag=field.tag, code=f"{ord(forbidden[0]):04X}"))
            lines.append(_element(field, special))
        self._output.write("\n".join([*lines, "</record>\n"]))

    def finish(self) -> None:
        if not self._namespace:
            self._open(is_marc21=False)
        self._output.write("</collection>\n")

    def _open(self, is_marc21: bool) -> None:
        usual = is_marc21 or self._target.source.dialect == MARC21_NAMESPACE
        self._namespace = _NAMESPACES.get(self._target.format) or _NAMESPACES["marcxml" if usual else "marcxchange"]
        self._output.write(f'{xml_declaration(self._output.encoding)}<collection xmlns="{self._namespace}">\n')

    def _leader(self, leader: str) -> str:
        valid = mended_leader(leader, ())
        valid = valid[:20] + ("4500" if self._namespace == MARC21_NAMESPACE else "450" + valid[23])
        element = f"  <leader>{xml_text(valid)}</leader>"
        return element if valid[20:] == leader[20:] else element + _as_read(leader)


def _element(field: Field, special: bool) -> str:
    tag = xml_text(field.tag) if special else field.tag
    if field.is_control:
        return f'  <controlfield tag="{tag}">{xml_text(field.text) if special else field.text}</controlfield>'
    lead, *parts = field.text.split(DELIMITER)
    # The schemas allow no Han character as a code; an empty code keeps the text whole.
    subfields = [(part[0], part[1:]) if " " <= part[:1] <= "\xff" else ("", part) for part in parts]
    first, second, note = lead[:1], lead[1:2], ""
    if not _PLAIN_LEAD.fullmatch(lead):
        first, second = (sign if " " <= sign <= "~" else " " for sign in (first, second))
        note = _as_read(lead)
        subfields[:0] = [("", lead[2:])] if lead[2:] else []
    if special:
        first, second = xml_text(first), xml_text(second)
        subfields = [(xml_text(code), xml_text(value)) for code, value in subfields]
    body = "".join([f'    <subfield code="{code}">{value}</subfield>\n' for code, value in subfields])
    return f'  <datafield tag="{tag}" ind1="{first}" ind2="{second}">{note}\n{body}  </datafield>'


def _as_read(text: str) -> str:
    return f"<?{AS_READ} {quote(_FORBIDDEN.sub(' ', text))}?>"
