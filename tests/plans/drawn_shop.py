"""A small plan worked out by hand, with names that a page or a chart could mistake for more."""

from dataclasses import replace

import shopsched

SCRIPT = "</script><script>window.hit=1</script>"
QUOTED = 'O\'Neil "A" <img src=x onerror=window.hit=1> @Step'
CHINESE = "订单-甲"
MACHINES = ["$$x^2$$", "<b>车床</b>"]

# Hours from Monday at midnight. The shop is open from 8 to 16, so the second row pauses overnight.
ROWS = [(0, 0, 0, 8, 12), (0, 1, 1, 12, 34), (1, 0, 0, 13, 16), (2, 0, 1, 34, 38)]


def drawn_shop():
    return shopsched.Instance.from_jobs(
        [[(0, 4), (1, 6)], [(0, 3)], [(1, 4)]],
        name="<i>shop</i>",
        job_names=[SCRIPT, QUOTED, CHINESE],
        machine_names=MACHINES,
        steps=[["<u>cut", "turn"], ["cut"], ["车削"]],
        families=[["red", "red"], ["<s>blue"], ["red"]],
        changeovers=[(0, "red", "<s>blue", 1)],
        due_dates=[16, 40, 36],
        shifts=[(None, "Mon-Fri", "08:00", "16:00")],
        unit="h",
        start="2027-01-04",
    )


def drawn_result():
    shop = drawn_shop()
    schedule = shopsched.Schedule.from_entries(ROWS[::-1]).described(shop)
    assert shopsched.verify(shop, schedule).valid
    result = shopsched.solve(shopsched.Instance.from_jobs([[(0, 1)]]), "dispatch")
    shop = replace(shop, ignored=("column '<Operator>'",))
    return replace(result, instance=shop, schedule=schedule, makespan=38, status="optimal")
