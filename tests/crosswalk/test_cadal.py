"""CADAL 10201—2012.5: its worked examples, each from a MARC 21 record, then the settings and the check."""

import pytest
from lxml import etree

from marcsubj.crosswalk.cadal import CadalSettings
from marcsubj.crosswalk.dublin_core import dublin_core
from marcsubj.marc.notation import parse_field
from marcsubj.marc.record import MARC21_LEADER, Record

XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
TITLES = [
    "A history of American higher education",
    "Te dió miedo la sangre?",
    "Contemporary poets, dramatists, essayists, and novelists of the South",
    "Die problematische Kritik der Ideologie",
    "Student study guide to accompany Life span development, sixth edition",
    "The compact edition of the Oxford English dictionary",
]
NOTES = [
    "Cover title",
    "Author statement taken from t.p. verso.",
    "At head of title: Dept. of Defence.",
    "Previous editions by Morman Smythe.",
    "Published with the co-operation from XXX",
    "Reprint 1982",
    "Original edition in Greek, this book translated from German edition published by Springer, 1968",
]
RELATIONS = [
    "Continues: Poetry in London",
    "Adaptation of: Germinie Lacerteux",
    "Translation of: La muerte de Artemio Cruz.",
    "Study guide to accompany Financial accounting: an introduction",
]
# Fields, then after the blank line every element of the kinds shown. The key is the example's number.
EXAMPLES = {
    "5": """245 14 $aThe American higher education map :$bOver 3,900 regionally accredited campuses.

        title|The American higher education map: over 3,900 regionally accredited campuses""",
    "7": """245 10 $aAfrican politics ;$bMore songs from Kenya /$cby A. Writer.

        title|African politics
        title|More songs from Kenya""",
    "8": """100 1# $aThackery.
        245 10 $aHenry Esmond :$ba novel /$cby Thackery. Bleak house : a novel / by Dickens.
        700 12 $aDickens.$tBleak house.

        title|Henry Esmond: a novel
        creator aut|Thackery
        description|Combined with Bleak house: a novel
        relation.hasPart|Bleak house: a novel / Dickens""",
    "9": """245 10 $aWestern civilizations :$btheir history and their culture.$nVolume 1.

        title|Western civilizations: their history and their culture. 1""",
    "10": """245 00 $aRoots of Western civilization.$nVolume 1,$pFrom ancient times to 1715.

        title|Roots of Western civilization. Volume 1, From ancient times to 1715""",
    "11": """245 00 $aAfrica under colonial domination, 1885-1935.
        490 1# $aGeneral history of Africa ;$v7
        830 #0 $aGeneral history of Africa (Unesco) ;$v7.

        title|Africa under colonial domination, 1885-1935
        relation|General history of Africa ; 7""",
    "12": """245 00 $aDictionnaire des proverbes anglais-francais =$bEnglish-French dictionary of proverbs.
        246 31 $aEnglish-French dictionary of proverbs

        title|Dictionnaire des proverbes anglais-francais
        title.alternative|English-French dictionary of proverbs""",
    "13": """245 04 $aThe Fiske guide to colleges, 2002$h[text] =$bFiske 大学入学指南, 2002.

        title|The Fiske guide to colleges, 2002
        title.alternative|Fiske 大学入学指南, 2002""",
    "14": """245 10 $aEric, or, Little by little.

        title|Eric, or, Little by little
        title.alternative|Little by little""",
    "15": """245 00 $aFDI in China.
        246 3# $aForeign direct investment in China

        title|FDI in China
        title.alternative|Foreign direct investment in China""",
    "16": """245 00 $aTheories of organic amnesia.
        246 1# $iAt head of title:$aA special issue of Memory
        500 ## $aalternative title at head of title

        title|Theories of organic amnesia
        title.alternative|A special issue of Memory
        description|alternative title at head of title""",
    "18": """245 00 $a[English grammar in context].

        title|[English grammar in context]
        description|Title given by cataloguer""",
    "19": """100 1# $aPusey, Nathan Marsh,$d1931-
        245 10 $aAmerican higher education, 1945-1970 :$ba personal report /$cNathan M. Pusey.

        title|American higher education, 1945-1970: a personal report
        creator aut|Pusey, Nathan Marsh (1931-)""",
    "20": """110 2# $aUniversity of Texas at Austin.

        creator aut|University of Texas at Austin""",
    "21": """245 04 $aThe conceptual foundations of descriptive cataloging /$cedited by Elaine Svenonius.
        700 1# $aSvenonius, Elaine.

        contributor ed|Svenonius, Elaine""",
    "22": """245 00 $aDictionnaire des proverbes /$ccompilé par Francoise Bulman.
        700 1# $aBulman, Francoise.

        contributor comp|Bulman, Francoise""",
    "23": """100 1# $aChandler, Alfred D.$q(Alfred Dupont)
        245 10 $aManagement past and present /$cAlfred D. Chandler, Thomas K. McCgaw, Richard S. Tedlow.
        700 1# $aMcCgaw, Thomas K.
        700 1# $aTedlow, Richard S.

        creator aut|Chandler, Alfred D.
        creator aut|McCgaw, Thomas K.
        creator aut|Tedlow, Richard S.""",
    "24": """111 2# $aInternational Workshop on Logic-based Program Synthesis and Transformation.

        creator|International Workshop on Logic-based Program Synthesis and Transformation""",
    "25": """111 2# $aInternationales Bibliothekskolloquium$n(9th :$d1984 :$cGuetersloh, Germany)

        creator|Internationales Bibliothekskolloquium (9th; 1984; Guetersloh, Germany)""",
    "26": """111 2# $aWorkshop on Automated Deduction in Geometry$n(5th :$d2004 :$cGainesville, Fla.)
        711 2# $aADG 2004.

        creator|Workshop on Automated Deduction in Geometry (5th; 2004; Gainesville, Fla.)
        creator|ADG 2004""",
    "27": """082 00 $a658
        084 ## $aC93$2clc
        084 ## $a20.93$2lccas
        650 #0 $aManagement.
        650 #0 $aIndustrial management.
        650 #0 $aSocial responsibility of business.

        subject LCSH|Management
        subject LCSH|Industrial management
        subject LCSH|Social responsibility of business
        subject CLC|C93
        subject LCCAS|20.93""",
    "28-29": """505 0# $aPt. I. Perspectives. 1. Nanotechnology / Nicolaas Bloembergen...
        520 ## $a"Nanoelectronics and Photonics: From Atoms to Materials..."

        description.abstract|"Nanoelectronics and Photonics: From Atoms to Materials..."
        description.tableOfContents|Pt. I. Perspectives. 1. Nanotechnology / Nicolaas Bloembergen...""",
    "34": """245 10 $aPath integrals in physics /$cM. Chaichian.
        300 ## $a2 v. :$bill.

        description|Path integrals in physics [2 v.]""",
    "37": """260 ## $c1964, c1963.

        date|1964
        date.dateCopyrighted|1963""",
    "37, one year": """264 #1 $c1964.
        264 #4 $c©1964

        date|1964""",
    "37, copyright alone": """008 630101s1963    xx            000 0 eng d
        260 ## $cc1963.

        date.dateCopyrighted|1963""",
    "38": "260 ## $c[196-?]\n\ndate|[196-?]",
    "39": "260 ## $c[between 1906 and 1912]\n\ndate|[between 1906 and 1912]",
    "41": "300 ## $axii, 150 p. ;$c24 cm.\n\nformat|Image/Djvu(.djvu)\nformat.extent|150 page",
    "43": "245 00 $aT.\n\ntype|Book",
    "44": "008 630101s1963    xx            000 0 ger d\n\nlanguage|ger",
    "46": "041 0# $agereng\n\nlanguage|ger\nlanguage|eng",
    "47": "041 1# $aeng$hgre\n\nlanguage|eng",
    "48": "020 ## $a978-1-107-00383-5 (hardback)$z0000000000\n\nidentifier ISBN|9781107003835",
    "49": """651 #0 $aSpain$xColonies$y1492-1700.
        650 #0 $aImperialism$zPortugal.

        coverage.temporal|1492-1700
        coverage.spatial|Spain
        coverage.spatial|Portugal""",
    "50": "260 ## $aBerlin ;$aNew York :$bSpringer,\n\npublisher|Springer (Berlin)",
    "51": "264 #1 $aCambridge, Mass. :$bMIT Press,$c1990.\n\npublisher|MIT Press (Cambridge, Mass.)",
    "52": """260 ## $aCambridge [Cambridgeshire] :$bUniversity of Cambridge.

        publisher|University of Cambridge (Cambridge [Cambridgeshire])""",
    "53": "260 ## $aNew York :$bPrestel :$bSpringer,\n\npublisher|Prestel (New York)\npublisher|Springer (New York)",
    "54": """260 ## $aLondon :$bAcademy ;$aNew York :$bSt. Martin's,

        publisher|Academy (London)
        publisher|St. Martin's (New York)""",
    "55": "260 ## $a[Singapore :$bPeriplus,$c1999]\n\ndate|[1999]\npublisher|[Periplus] ([Singapore])",
    "56": "260 ## $a[S.l. :$bs.n.],$c1999.\n\npublisher|[s.n.] ([s.l.])",
    "57": """490 0# $aHandbook of international documentation and information =$aHandbuch ;$vv. 8

        relation|Handbook of international documentation and information ; v. 8""",
    "58": """440 #0 $aNATO science series.$nSeries II,$pMathematics, physics, and chemistry ;$vv. 19

        relation|NATO science series. Series II, Mathematics, physics, and chemistry ; v. 19""",
    "59": """500 ## $aRev. ed. of: College applications and essays. 3rd ed. c1997.

        relation.hasVersion|Rev. ed. of: College applications and essays. 3rd ed. c1997.""",
    "60": "780 00 $tPoetry in London\n\nrelation|Continues: Poetry in London",
    "62": """240 10 $aLa muerte de Artemio Cruz.$lEnglish
        500 ## $aTranslation of: La muerte de Artemio Cruz.

        relation|Translation of: La muerte de Artemio Cruz.""",
    "65": "250 ## $aNouv. éd. =$bNew ed.\n\nedition|Nouv. éd.",
    "66": "250 ## $a13th ed. /$brevised by A. Writer.\n\nedition|13th ed.",
    "3.17": "001 06349600\n\nidentifier bookID|06349600\nmarc marc21|06349600.iso",
    **{title: f"245 00 $a{title} /$cA. Writer.\n\ntitle|{title}" for title in TITLES},
    **{note: f"500 ## $a{note}\n\ndescription|{note}" for note in NOTES},
    **{note: f"500 ## $a{note}\n\nrelation|{note}" for note in RELATIONS},
}


def cadal(fields, kinds, settings=None, leader=MARC21_LEADER):
    record = Record(leader, tuple(parse_field(line.strip()) for line in fields.splitlines()))
    root = etree.fromstring(dublin_core(record, "cadal", settings=CadalSettings(settings or {})).xml)
    named = [(etree.QName(each).localname, each.get("role") or each.get(XSI_TYPE) or "", each.text) for each in root]
    return [f"{name} {detail}".strip() + f"|{text}" for name, detail, text in named if name.split(".")[0] in kinds]


@pytest.mark.parametrize("number", EXAMPLES)
def test_worked_example(number):
    fields, expected = EXAMPLES[number].split("\n\n")
    lines = [line.strip() for line in expected.splitlines()]
    assert cadal(fields, {line.split("|")[0].split()[0].split(".")[0] for line in lines}) == lines


def test_a_second_place_on_request():
    found = cadal("260 ## $aBerlin ;$aNew York ;$aTokyo :$bSpringer", {"publisher"}, {"publisher.places": "2"})
    assert found == ["publisher|Springer (Berlin)", "publisher|Springer (New York)"]


def test_a_serial_edition_is_numbering():
    fields = "245 00 $aWorld guide to libraries.\n250 ## $a9th edition."
    found = cadal(fields, {"title", "edition"}, leader=MARC21_LEADER.replace("nam", "nas"))
    assert found == ["title|World guide to libraries / 9th edition"]


def test_more_than_three_in_one_role_leave_the_first():
    authors = "".join(f"700 1# $a{name}, Al,$eauthor.\n" for name in ("Berg", "Cole", "Dunn"))
    found = cadal(f"100 1# $aAmes, Al.\n{authors}700 1# $aWu, Bo.$4trl", {"creator", "contributor"})
    assert found == ["creator aut|Ames, Al", "contributor trans|Wu, Bo"]


def test_a_list_cut_short_on_the_title_page_leaves_the_first():
    fields = "245 00 $aT /$cAl Christoper ... [et al.].\n700 1# $aChristopher, Al.\n700 1# $aWu, Bo."
    assert cadal(fields, {"creator", "contributor"}) == ["creator aut|Christopher, Al"]


def test_a_link_to_part_of_the_book_does_not_identify_it():
    fields = "856 40 $uhttp://example.org/book\n856 41 $3Table of contents$uhttp://example.org/toc"
    expected = ["identifier URI|http://example.org/book", "relation|http://example.org/toc"]
    assert cadal(fields, {"identifier", "relation"}) == expected


def test_roles_come_from_the_title_page():
    fields = """100 1# $aAmes, Ed.
        245 10 $aT /$cEd Ames and Ed Berg ; translated by Bo Wu ; Ann Lee, editor.
        700 1# $aBerg, Ed.
        700 1# $aWu, Bo.
        700 1# $aLee, Ann.
        700 1# $aHonoree, Hal."""
    assert cadal(fields, {"creator", "contributor"}) == [
        "creator aut|Ames, Ed",
        "creator aut|Berg, Ed",
        "contributor trans|Wu, Bo",
        "contributor ed|Lee, Ann",
        "contributor|Honoree, Hal",
    ]


@pytest.mark.parametrize("edition", ["1st ed.", "First edition.", "[1st ed.]", "1. Aufl.", "1re éd.", "第1版"])
def test_a_first_edition_is_left_out(edition):
    assert cadal(f"250 ## $a{edition}", {"edition"}) == []
    assert cadal("250 ## $a1st American ed.", {"edition"}) == ["edition|1st American ed."]


def test_cnmarc_names_lose_their_nationality():
    fields = "200 1# $a书\n701 #1 $c(美)$a比尔特$f(1874~1948)$4著\n701 #0 $a王五$4主编\n702 #0 $a何希齐$4译"
    assert cadal(fields, {"creator", "contributor"}) == [
        "creator aut|比尔特 (1874-1948)",
        "contributor ed|王五",
        "contributor trans|何希齐",
    ]


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "book.mrk"
    path.write_text(f"=LDR  {MARC21_LEADER}\n=001  7\n=035  \\\\$a0634\n=245  00$aT.\n=650  \\0$aArt.\n", "utf-8")
    return path


@pytest.mark.parametrize("encoding", ["gbk", "utf-8-sig", "utf-16"])
def test_settings_as_notepad_saves_them(cli, book, tmp_path, encoding):
    lines = "# 本馆\r\nrights.createCentre = 浙江大学图书馆\r\nrights.accessRights＝限于校园网用户\r\nbookID = 035a\r\n"
    (tmp_path / "s.txt").write_bytes(
        (lines + "date.created=2007-01-15\nformat.scanResolution=600 dpi").encode(encoding)
    )
    result = cli("convert", book, "-o", "-", "--to", "cadal", "--cadal-settings", tmp_path / "s.txt")
    assert "<dc:rights.createCentre>浙江大学图书馆</dc:rights.createCentre>" in result.out
    assert "<dc:rights.accessRights>限于校园网用户</dc:rights.accessRights>" in result.out
    assert "<dc:date.created>2007-01-15<" in result.out
    assert "<dc:format.scanResolution>600 dpi<" in result.out
    assert '<dc:marc xsi:type="marc21">0634.iso<' in result.out
    assert "rights" not in result.err


@pytest.mark.parametrize("line", ["rihgts = x", "just words", "date.created = 2007-02-30", "bookID = 245", "type=B"])
def test_bad_settings_name_the_line(cli, book, tmp_path, line):
    (tmp_path / "s.txt").write_text(f"type = Book\n{line}\n", "utf-8")
    result = cli("convert", book, "-o", tmp_path / "o.xml", "--to", "cadal", "--cadal-settings", tmp_path / "s.txt")
    assert (result.code, (tmp_path / "o.xml").exists()) == (2, False)
    assert "s.txt: line 2" in result.err


def test_the_check_names_what_is_missing(cli, book):
    result = cli("convert", book, "-o", "-", "--to", "cadal")
    assert result.code == 0
    assert "record 1 (7): the mandatory CADAL element language is missing; CADAL advises at least three" in result.err
    assert result.err.count("element rights is missing") == 1
    assert "element title" not in result.err


def test_a_complete_record_passes_the_check():
    fields = ["001 1", "041 0# $aeng", "245 00 $aT.", "650 #0 $aArt.", "653 ## $aInk$aPaper"]
    record = Record(MARC21_LEADER, tuple(map(parse_field, fields)))
    assert dublin_core(record, "cadal", settings=CadalSettings({"rights": "Ours"})).warnings == []
