"""What the headings and labels of a planner's table mean."""

import re
from collections.abc import Sequence

# Where two columns could play one role, the one named earlier here gets it.
_SYNONYMS = {
    "job": "jobid job jobno jobnumber jobnr jobindex jobname jobs orderid workorder orderno "
    "ordernumber wo lot batch order partid part product item",
    "step": "step stepid stepno stepnumber sequence seq sequenceno sequencenumber operationorder "
    "operationsequence operationid operationno operationnumber operationindex opid opno opseq "
    "operation op taskid task position stage order operationname",
    "machine": "machineid machine machineno machinenumber machinenr machineindex machinename "
    "machines resource resourceid resourcename workcenter workcentre workstation station "
    "equipment subdivision department mach",
    "duration": "duration durations processingtime processingtimes processtime proctime "
    "processing processingduration operationtime optime runtime tasktime dur ptime pt time "
    "times minutes hours seconds p",
    "due_dates": "duedate duedates due duetime deadline dd",
    "processing_power": "processingpower power workingpower",
    "idle_power": "idlepower standbypower",
}
_RANKS = {
    role: {word: rank for rank, word in enumerate(words.split())}
    for role, words in _SYNONYMS.items()
}
_UNIT = re.compile(
    r"[(\[].*[)\]]\s*$|(?<=[\W_])(?:in[\W_]+)?(?:s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|kw)$"
)
_MACHINE_LABEL = re.compile(
    r"(?:p|t|time|processingtime)?(?:m|mc|mach|machine|stage|station)[0-9]+|machine[a-z]"
)
_JOB_LABEL = re.compile(r"(?:j|job|order|part)[0-9]+|job[a-z]")
# Columns and rows of a matrix that hold something other than a machine's times.
_OTHER_DATA = re.compile(
    r"total|sum|release|ready|arrival|setup|changeover|weight|priority|quantity|qty|cost|penalty"
    r"|customer|comment|notes?$|remark|description|start|^(?:id|no|nr|index|name|average|mean)$"
)


def word_of(heading: str) -> str:
    """Lower-case letters and digits, without a unit such as `(min)`."""
    text = heading.casefold()
    return re.sub(r"[\W_]+", "", _UNIT.sub("", text[:100]) or text)


def roles_in(header: Sequence[str]) -> dict[str, list[int]]:
    """For each role found, the columns with the best claim to it. More than one is a fault."""
    words, roles = dict(enumerate(map(word_of, header))), {}
    for role, ranks in _RANKS.items():
        claims = {at: ranks[word] for at, word in words.items() if word in ranks}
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
    return word_of(label) in ("total", "totals", "sum", "grandtotal")


def is_other_data(label: str) -> bool:
    return bool(_OTHER_DATA.search(word_of(label)))


def unused_warning(where: str, what: str) -> str:
    return f"{where}: {what} is not used, and the schedule takes no account of it."
