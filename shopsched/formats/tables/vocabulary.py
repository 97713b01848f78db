"""What the headings and labels of a planner's table mean."""

import re
from collections.abc import Sequence

from shopsched.errors import quote

# Where two columns could play one role, the one named earlier here gets it. Names joined by a
# slash have an equal claim.
_SYNONYMS = {
    "job": "jobid job jobno jobnumber jobnr jobindex jobname jobs orderid workorder orderno "
    "ordernumber productionorder wo lot batch order partid partno partnumber part product item sku",
    "step": "step stepid stepno stepnumber routingstep sequence seq seqno sequenceno "
    "sequencenumber operationorder operationsequence operationid operationno operationnumber "
    "operationindex opid opno opseq operation op oper taskid task position stage order "
    "operationname process",
    "machine": "machineid machine machineno machinenumber machinenr machineindex machinename "
    "machines resource resourceid resourcename workcenter workcentre workstation station "
    "equipment subdivision department mach wc mc line",
    "duration": "duration durations processingtime processingtimes processtime proctime "
    "processing processingduration operationtime optime runtime tasktime dur ptime pt time "
    "times cycletime stdtime run minutes/hours/seconds p",
    "due_dates": "duedate duedates due duetime dueday deadline deliverydate delivery dd",
    "processing_power": "processingpower power workingpower",
    "idle_power": "idlepower standbypower",
}
_RANKS = {
    role: {word: rank for rank, equals in enumerate(words.split()) for word in equals.split("/")}
    for role, words in _SYNONYMS.items()
}
_TIME_UNITS = r"s|secs?|seconds|mins?|minutes|h|hrs?|hours|days?"
_UNIT = re.compile(rf"[(\[].*[)\]]\s*$|(?<=[\W_])(?:in[\W_]+)?(?:{_TIME_UNITS}|kw)$")
_TIME_UNIT = re.compile(rf"(?:[(\[_]| in )\s*({_TIME_UNITS})\s*[)\]]?$")
_MACHINE_LABEL = re.compile(
    r"(?:p|t|time|processingtime)?(?:m|mc|wc|mach|machine|stage|station|workcent..)[0-9]+"
    r"|machine(?!s)[a-z]"
)
_JOB_LABEL = re.compile(r"(?:j|job|order|part)[0-9]+|job(?!s)[a-z]")
_TOTAL = re.compile(r"(?:grand|sub)?totals?|sum|summe|gesamt|average", re.IGNORECASE)
# Columns and rows of a matrix that hold something other than a machine's times.
_OTHER_DATA = re.compile(
    r"total|release|ready|arrival|setup|changeover|weight|priority|quantity|qty|cost|price|penalty"
    r"|customer|comment|notes?$|remark|description|start|size$|pieces|^order"
    r"|^(?:id|no|nr|index|name|sum|summe|gesamt|average|mean)$"
)


def word_of(heading: str) -> str:
    """Lower-case letters and digits, without a unit such as `(min)`."""
    text = heading.casefold()[:100]
    return re.sub(r"[\W_]+", "", _UNIT.sub("", text) or text)


def unit_clash(time_headings: Sequence[str]) -> str | None:
    """A complaint, if the headings name different units."""
    units = {
        unit[1][0]: heading
        for heading in time_headings
        if (unit := _TIME_UNIT.search(heading.casefold()[-100:]))
    }
    if len(units) < 2:
        return None
    one, other, *_ = map(quote, units.values())
    return f"{one} and {other} are in different units; give all times in one"


def roles_in(header: Sequence[str]) -> dict[str, list[int]]:
    """For each role found, the columns with the best claim to it. More than one is a fault."""
    words, roles = dict(enumerate(map(word_of, header))), {}
    # `order` is the job, unless another column can be that and none can be the step.
    others = set(words.values()) - {"order"}
    is_order_the_step = others & _RANKS["job"].keys() and not others & _RANKS["step"].keys()
    for role, ranks in _RANKS.items():
        claims = {
            at: ranks[word]
            for at, word in words.items()
            if word in ranks and not (is_order_the_step and (role, word) == ("job", "order"))
        }
        if claims:
            best = min(claims.values())
            roles[role] = [at for at, rank in claims.items() if rank == best]
            words = {at: word for at, word in words.items() if at not in roles[role]}
    return roles


def plays(heading: str, role: str) -> bool:
    return word_of(heading) in _RANKS[role]


def is_machine_label(label: str) -> bool:
    return bool(_MACHINE_LABEL.fullmatch(word_of(label)))


def is_job_label(label: str) -> bool:
    return bool(_JOB_LABEL.fullmatch(word_of(label)))


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label.replace(" ", "").rstrip(":")))


def is_other_data(label: str) -> bool:
    return bool(_OTHER_DATA.search(word_of(label)))


def comment_warnings(origin: str, jobs: Sequence[str]) -> list[str]:
    """`#12` may be a job's name, so such a row cannot be skipped as a comment."""
    marked = [job for job in jobs if job.startswith("#")]
    if not 0 < len(marked) < len(jobs):
        return []
    return [f"{origin}: {quote(marked[0])} is read as a job; delete its rows if it is none."]


def unused_warning(where: str, what: str) -> str:
    return f"{where}: {what} is not used, and the schedule takes no account of it."
