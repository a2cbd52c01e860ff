"""What the heading of a sample sheet's column says that it holds."""

import re

_PREFIX = r"(bio|biological|study|source|orig|original)?"
_SUFFIX = r"(id|ids|identifier|no|nr|num|number|name|code|barcode|label|uuid|ch1)*"
DONORS = (
    "donor|patient|pat|pt|subject|subj|individual|indiv|ind|participant|person|volunteer|animal"
    "|mouse|rat|family|fam|litter|twinpair|cage|caseid"
)
_HUMP = re.compile("(?<=[a-z])(?=[A-Z])")

# Each is a pattern for one word of a heading.
BATCH = (
    r"\w*(batch(es)?|plex|(?<!tem)plate)(id|no)?|slide|chip|lane|run|pool|flowcell|sentrix|cohort"
    "|series|dataset|site|tss|cent(er|re)|hospital|institut(e|ion)|lab|lot|kit|operator|technician"
    "|instrument|machine|scanner|sequencer|platform|date"
)
SEX = "sex|gender|(fe)?males?|(wo)?men"
QUANTITY = "age|(year|month|week|day|hour|minute)s?|time|dose|weight|height|count|size"


def is_named(heading: str, kind: str) -> bool:
    words = re.findall("[a-z]+", _HUMP.sub(" ", heading).casefold())
    return any(re.fullmatch(kind, word) for word in words)


def is_named_like_a_donor(heading: str) -> bool:
    return _is_whole(heading, DONORS)


def is_named_like_a_unit(heading: str) -> bool:
    """A column called `sample` may name the donor, but may also name each cell."""
    return _is_whole(heading, f"{DONORS}|specimen|sample|ident")


def _is_whole(heading: str, kind: str) -> bool:
    letters = re.sub("[^a-z0-9]", "", heading.casefold())
    return bool(re.fullmatch(f"{_PREFIX}({kind}){_SUFFIX}", letters))
