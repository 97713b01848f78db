"""A plan as pandas frames."""

from typing import TYPE_CHECKING

from shopsched.model.clock import SECONDS
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans.delays import Delay, delays_of
from shopsched.plans.orders import Order, orders_of

if TYPE_CHECKING:
    from pandas import DataFrame


def operations_frame(schedule: Schedule) -> "DataFrame":
    from pandas import DataFrame

    frame = DataFrame(schedule.to_columns())
    return frame.astype({name: "datetime64[s]" for name in ("start_at", "end_at") if name in frame})


def orders_frame(instance: Instance, schedule: Schedule) -> "DataFrame":
    """The columns that say why an order is late are empty for the others."""
    from pandas import DataFrame, to_timedelta

    frame = DataFrame(orders_of(instance, schedule), columns=Order._fields).astype({"due": float})
    if clock := instance.clock:
        for name in ("release", "due", "finished"):
            seconds = (frame[name] * SECONDS[clock.unit]).round()
            frame[f"{name}_at"] = clock.start + to_timedelta(seconds, unit="s")
    delays = delays_of(instance, schedule)
    causes = DataFrame(delays, [delay.order.job for delay in delays], Delay._fields)
    times = dict.fromkeys(("work", "lags", "closed", "waiting", "longest_wait"), "float64")
    frame = frame.join(causes.drop(columns="order").astype(times))
    frame["is_late_alone"] = frame["is_late_alone"].eq(True)
    return frame
