"""What column headings and JSON keys mean, whatever their case, spacing and punctuation."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache

from instances.errors import InputError
from instances.formats.cells import ERROR_VALUE
from instances.formats.values.units import MEASURES, is_unit
from instances.text import brief

# Each field's names, in keyed form. A name before the bar is preferred to one after it.
_SPELLINGS = {
    "job": "job jobid jobno jobnumber | id jobname jobs order orderid orderno ordernumber j",
    "release": "release releasetime reltime releasedate | releases released rel arrival "
    "arrivaltime arrivaldate ready readytime r rj",
    "volume": "volume | volumes vol jobvolume size jobsize quantity qty amount portion v vj",
    "family": "family familyid familyno familyname | families fam jobfamily productfamily "
    "product producttype type f fj",
    "capacity": "capacity | reactorcapacity batchcapacity",
    "processing_time": "processingtime | proctime processtime batchtime duration p pj",
    "weight": "weight | weights jobweight orderweight tardinessweight w wj",
    "due": "due duedate duetime | duedates dueby dueat d dj",
    "reactors": "reactors | numberofreactors noofreactors machines numberofmachines noofmachines",
    "splitting": "splitting | jobsplitting allowsplitting splittingallowed",
    "objective": "objective | objectivefunction",
    "id": "id | job jobid jobno jobnumber jobname name",
    "instance": "instance | instancename",
    "batch": "batch | batchid batchno batchnumber",
    "start": "start starttime | batchstart",
    "end": "end endtime | batchend finish finishtime",
    "reactor": "reactor | reactorid reactorno reactornumber machine",
}
# Most files have none of these, so a name must be plainer to be taken for one.
RARE = ("weight", "due", "reactors", "splitting", "objective", "end", "reactor")
_IN_OTHER_LANGUAGES = {
    "capacity": "kapazitat kapazitaet fassungsvermogen capacite capacidad capacidade capacita "
    "capaciteit capacitate kapacitet kapasitet kapacita kapacitas kapasite kapasitas kapasiteetti "
    "pojemnosc вместимость емкость ємність місткість χωρητικοτητα السعة 容量 용량",
    "processing_time": "bearbeitungszeit bearbeitungsdauer prozesszeit verarbeitungszeit "
    "chargendauer dauer duree dureedetraitement tempsdetraitement duracion tiempodeproceso "
    "tiempodeprocesamiento duracao tempodeprocessamento durata tempodilavorazione verwerkingstijd "
    "bewerkingstijd islemsuresi czasprzetwarzania времяобработки длительность 加工时间 处理时间 "
    "処理時間 加工時間 처리시간",
}
# The headings of order books. They count only in a table that has none of the names above.
_IN_ORDER_BOOKS = {
    "job": "salesorder salesdoc workorder productionorder orderref orderreference ordercode "
    "reference ref so wo po sono pono ponumber auftrag auftragsnummer auftragsnr commande "
    "ncommande pedido ordine",
    "release": "availablefrom available availableat availableon availabledate availability "
    "readyfrom readyat readydate reldate releasedat releasedon releasefrom earlieststart "
    "earlieststartdate startafter notbefore materialavailable materialready verfugbarab "
    "verfuegbarab freigabe fruhesterstart disponible disponiblele datededisponibilite "
    "disponibledesde disponibiledal datadeliberacao beschikbaarvanaf "
    "| orderdate podate ordered orderedon createdon received receivedon datereceived",
    "volume": "orderquantity orderqty qtyordered quantityordered ordersize ordervolume tonnage "
    "tonnes tons mass demand kg kilograms litres liters m3 gallons lb lbs pounds menge "
    "auftragsmenge tonnen quantite cantidad quantita quantidade hoeveelheid",
    "family": "productgroup recipe formula formulation familie rezeptur famille familia famiglia "
    "| productname productcode produkt produit producto prodotto produto "
    "| material | grade item itemcode article sku artikel",
    "processing_time": "cycletime runtime reactiontime residencetime productiontime batchduration "
    "processduration processinghours processminutes batchhours runhours runhrs zykluszeit "
    "laufzeit tempsdecycle tiempodeciclo tempodeprocesso",
    "due": "deliverby deliverydate delivdate deliverydue dueon requiredby requireddate "
    "daterequired neededby needby needbydate promiseddate promisedate promisedby requesteddate "
    "requesteddeliverydate finishby completeby shipby shipdate shippingdate dispatchdate "
    "despatchdate liefertermin lieferdatum fallig falligam datedelivraison echeance "
    "fechadeentrega datadiconsegna datadeentrega leverdatum",
}
_UNITS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# What may stand around the name of a measure: a pivot table's words, and a unit without brackets.
_DRESSED = re.compile(
    r"(?:(?:sum of|summe von|somme de|s[ou]ma de|somma di|som van) )?"
    r"(?P<name>.*?)(?P<tail>[ _/,]+(?:(?:in|en)[ _])?(?P<unit>[^ _/,]+))?",
    re.IGNORECASE,
)
LONGEST = 100  # characters of a name that are looked at


class SetAside(str):
    """A heading that the caller has ignored, as if it began with #."""


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """`Rel. Time (min)`, `rel_time` and `RELTIME` all have the key `reltime`."""
    plain = _UNITS.sub("", unicodedata.normalize("NFKD", name[:LONGEST])).casefold()
    return "".join(filter(str.isalnum, plain)).replace("\u0131", "i")  # Turkish lower-case I


@lru_cache
def spellings(field: str) -> list[list[str]]:
    """The keys that name `field`: its own, then its synonyms, then its translations."""
    tiers = [*_SPELLINGS.get(field, field).split("|"), _IN_OTHER_LANGUAGES.get(field, "")]
    return [[key(name) for name in tier.split()] for tier in tiers]


def fields_named(names: Sequence[str], fields: Collection[str]) -> set[str]:
    """Which of `fields` are among `names`."""
    return {field for field in fields if places_of(field, names)}


def match_names(names: Sequence[str], fields: Collection[str]) -> dict[str, int]:
    """The place in `names` of each field that is there."""
    places = {}
    for field in fields:
        found = places_of(field, names)
        if len(found) > 1:
            first, second = (brief(names[place]) for place in found[:2])
            raise InputError(f"{first} and {second} both give the {field}; rename one")
        if found:
            places[field] = found[0]
    return places


def places_of(field: str, names: Sequence[str]) -> list[int]:
    """Those of the best names for the field. `release_h` counts only if no name is plain."""
    return _places_among(spellings(field), field, names)


def places_in_a_book(field: str, names: Sequence[str], tiers: int | None = None) -> list[int]:
    """As `places_of`, by the first so many `tiers` of an order book's names."""
    known = [tier.split() for tier in _IN_ORDER_BOOKS.get(field, "").split("|")]
    return _places_among(known[:tiers], field, names)


def _places_among(tiers: Sequence[Collection[str]], field: str, names: Sequence[str]) -> list[int]:
    # NumPy starts a whole heading line with #.
    first = None if field in RARE else 0
    usable = {p: name for p, name in enumerate(names) if p == first or not is_set_aside(name)}
    for undress in (False, True) if field in MEASURES else (False,):
        keys = {p: key(_bare(name, field) if undress else name) for p, name in usable.items()}
        for tier in tiers:
            if found := [place for place, keyed in keys.items() if keyed in tier]:
                return found
    return []


@lru_cache(maxsize=4096)
def _bare(name: str, field: str) -> str:
    if not (found := _DRESSED.fullmatch(name[:LONGEST])):
        return name
    has_unit = found["unit"] and is_unit(found["unit"], MEASURES[field])
    bare = found["name"] + ("" if has_unit else found["tail"] or "")
    return bare if len(bare) > 1 else name  # `r` and `v` are too slight to be guessed at


def is_set_aside(name: str) -> bool:
    return isinstance(name, SetAside) or (name.startswith("#") and not ERROR_VALUE.fullmatch(name))
