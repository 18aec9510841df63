"""The scripts of the generated pages: their letters, and Debian's fonts for them."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from numpy.random import Generator

from ocrd_manulines.errors import InputError
from ocrd_manulines.training.pages import ScriptClass

FONTS = Path("/usr/share/fonts")


@dataclass(frozen=True)
class Script:
    """`letters` repeat by their frequency. A letter carries one of `marks` with the chance `marked`."""

    fonts: str
    letters: str
    marks: str = ""
    marked: float = 0.0
    is_spaced: bool = True
    kind: ScriptClass = ScriptClass.OTHER

    def word(self, random: Generator, marked: float, length: int = 0) -> str:
        letters = random.choice(list(self.letters), length or random.integers(2, 7))
        return "".join(n + (random.choice(list(self.marks)) if random.random() < marked else "") for n in letters)

    def font(self, random: Generator) -> Path:
        return _font_file(str(random.choice(self.fonts.split())))


@cache
def _font_file(name: str) -> Path:
    found = sorted(FONTS.rglob(f"{name}.[ot]tf")) or sorted(FONTS.rglob(f"{name}.pfa"))
    if not found:
        raise InputError(f"the font {name} is not in {FONTS}; `make deps-model` installs it")
    return found[0]


def _span(first: int, last: int) -> str:
    return "".join(chr(code) for code in range(first, last + 1) if unicodedata.category(chr(code)) != "Cn")


def _brahmic(fonts: str, block: int) -> Script:
    """These blocks of Unicode share one order: consonants, vowel signs, and the sign that joins two consonants."""
    marks = _span(block + 0x3E, block + 0x42) + _span(block + 0x47, block + 0x48) + chr(block + 2)
    return Script(
        fonts,
        _span(block + 0x15, block + 0x28) + _span(block + 0x2A, block + 0x30),
        marks + 2 * chr(block + 0x4D),
        0.6,
        False,
    )


LATIN_LETTERS = "aaaabccddeeeeeefghiiiillmmnnnooopqrrrsssttttuuuvxyzSMBD"
CURSIVE = Script(
    "DancingScript-Regular Kristi Ecolier-court Joscelyn-Regular dkg Breip Rufscript010 Z003-MediumItalic",
    LATIN_LETTERS,
    kind=ScriptClass.LATIN,
)
PRINT = Script(
    "Blankenburg_UNZ1A Gamaliel C059-Roman C059-Bold P052-Italic NimbusRoman-Regular",
    LATIN_LETTERS,
    kind=ScriptClass.LATIN,
)
CAPITALS = Script(
    "C059-Roman P052-Roman Berenika Klaudia Gamaliel NimbusRoman-Bold",
    "AABCDEEEFGHIILMNNOOPRRSSTTUV",
    kind=ScriptClass.LATIN,
)
NUMBERS = Script(
    "DancingScript-Regular Kristi Ecolier-court dkg Breip Rufscript010 Z003-MediumItalic",
    "01112234567889",
    kind=ScriptClass.LATIN,
)
ARABIC_LETTERS = "ااااااللللللمممننووووييييههرررببتتععففققسددكححجخشصضطذثغزة"
NASKH = Script(
    "Amiri-Regular Amiri-Regular Amiri-Bold AmiriQuran Scheherazade-Regular Lateef-Regular Lateef-Medium "
    "NotoNaskhArabic-Regular Alkalami-Regular Harmattan-Regular",
    ARABIC_LETTERS + "ـ",
    "ََُِّْ",
    0.7,
    kind=ScriptClass.ARABIC,
)
NASTALIQ = Script("NotoNastaliqUrdu-Regular AwamiNastaliq-Regular", ARABIC_LETTERS, kind=ScriptClass.ARABIC)
DEVANAGARI = _brahmic("chandas1-2 sahadeva nakula AnnapurnaSIL-Regular AnnapurnaSIL-Bold kalimati samanata", 0x900)
SOUTHERN = (
    _brahmic("Pothana2000 vemana2000 NotoSerifTelugu-Regular", 0xC00),
    _brahmic("Navilu", 0xC80),
    _brahmic("NotoSerifTamil-Regular NotoSerifTamilSlanted-Regular NotoSansTamil-Regular", 0xB80),
    _brahmic("Chilanka-Regular Rachana-Regular", 0xD00),
    _brahmic("NotoSerifGrantha-Regular NotoSansGrantha-Regular", 0x11300),
    Script("NotoSerifSinhala-Regular", _span(0xD9A, 0xDB1), _span(0xDCF, 0xDD4), 0.5, False),
    Script("NotoSerifMyanmar-Regular", _span(0x1000, 0x1020), _span(0x102C, 0x1032), 0.5, False),
    Script("Mondulkiri-R", _span(0x1780, 0x17A2), _span(0x17B6, 0x17BD), 0.5, False),
    Script("NotoSerifBalinese-Regular", _span(0x1B13, 0x1B33), _span(0x1B35, 0x1B39), 0.5, False),
)
OTHERS = (
    Script("GFSGazis GFSSolomos GFSPorson", "αααάὰβγδεεέζηῆθιιίκλμννξοοόπρσςττυῦφχψωῶἐἀ"),
    Script("GFSGazis GFSPolyglot", "αααάὰβγδεεέζηῆθιιίκλμννξοοόπρσςττυῦφχψωῶἐἀ", is_spaced=False),
    Script("NotoSansSyriac-Regular", _span(0x712, 0x72C), kind=ScriptClass.ARABIC),
    Script("AbyssinicaSIL-Regular", _span(0x1200, 0x12FF)),
    Script("NotoSerifArmenian-Regular", _span(0x561, 0x586)),
    Script("NotoSerifGeorgian-Regular", _span(0x10D0, 0x10F0)),
    Script(
        "TibetanMachineUni", _span(0xF40, 0xF42) + _span(0xF4F, 0xF51) + _span(0xF60, 0xF64) + "་" * 5, "ིེོུྱ", 0.4, False
    ),
    Script("NotoSerifThai-Regular", _span(0xE01, 0xE2E), _span(0xE34, 0xE39), 0.3, False),
    _brahmic("NotoSerifBengali-Regular NotoSansBengali-Regular", 0x980),
    _brahmic("NotoSerifGujarati-Regular", 0xA80),
    Script("NotoSerifTibetan-Regular", _span(0xF40, 0xF42) + _span(0xF4F, 0xF66) + "་" * 12, "ིེོུྱ", 0.4, False),
    Script("NotoSansCoptic-Regular", _span(0x2C80, 0x2CB1), is_spaced=False),
)
HEBREW_LETTERS = _span(0x5D0, 0x5EA) + 3 * "יוהאלמרתבש"
SQUARE_HEBREW = Script(
    "SILEOT StamAshkenazCLM StamSefaradCLM KeterYG-Medium KeterAramTsova TaameyAshkenaz-Bold ShofarRegular "
    "FrankRuehlCLM-Medium FrankRuehlCLM-Bold HadasimCLM-Regular DavidCLM-Medium ShmulikCLM NotoSerifHebrew-Bold",
    HEBREW_LETTERS,
    _span(0x5B4, 0x5B8),
    0.7,
    kind=ScriptClass.HEBREW,
)
CURSIVE_HEBREW = Script(
    "KtavYadCLM-MediumItalic KtavYadCLM-MediumItalic KtavYadCLM-BoldItalic NotoRashiHebrew-Regular "
    "NotoRashiHebrew-Bold DavidCLM-MediumItalic",
    HEBREW_LETTERS,
    kind=ScriptClass.HEBREW,
)
# Groups that are written onto real pages equally often.
FAMILIES = (
    (SQUARE_HEBREW,),
    (CURSIVE_HEBREW,),
    (NASKH, NASKH, NASTALIQ),
    (CURSIVE, PRINT),
    (*OTHERS, *SOUTHERN, DEVANAGARI, DEVANAGARI),
)
# Their many shapes stand for the scripts that the network has not seen.
RARE = tuple(
    Script(f"NotoSans{name}-Regular", _span(first, first + 20), is_spaced=False, kind=ScriptClass.INVENTED)
    for name, first in {
        "Avestan": 0x10B00,
        "Buginese": 0x1A00,
        "Cham": 0xAA06,
        "Glagolitic": 0x2C30,
        "Javanese": 0xA98F,
        "Lepcha": 0x1C00,
        "Modi": 0x1160E,
        "Newa": 0x1140E,
        "Runic": 0x16A0,
        "Sharada": 0x11191,
        "Siddham": 0x1158E,
        "TaiTham": 0x1A20,
        "Tirhuta": 0x1148F,
        "Vai": 0xA500,
    }.items()
)
HAN = (
    "一二三十人大天日月山川水火木金土年時事物国家本文字書言語道法心行見来生子"
    "女王長門高東西南北春秋花草鳥風雲海前後上下中為有無不之也者所以其此何"
)
VERTICAL = (
    Script(
        "AoyagiKouzanT aoyagi-soseki kouzan-mouhitsu kouzan-mouhitsu-gyosho KouzanBrushFontSousyo YOzRS_",
        HAN + 2 * _span(0x3042, 0x3093),
    ),
    Script(
        "gkai00mp kouzan-mouhitsu",
        "一二三十人大天日月山川水火木金土年事物国家本文字言道法心行来生子女王高西南北春秋花草海前上下中有不之也者所以其此何",
    ),
)
