"""Fills HTML templates. Whatever is put in is escaped."""

from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from shopsched.model.instance import Instance
from shopsched.plans.wording import due_text, duration_text, moment_text


def templates_in(package: str) -> Environment:
    return Environment(
        loader=PackageLoader(package, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, instance: Instance, **values: Any) -> str:
    environment = templates_in("shopsched.plans.page")
    # Bokeh defines each object where it first occurs, so its JSON must keep its order.
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        moment=partial(moment_text, instance),
        due=partial(due_text, instance),
        duration=lambda time: duration_text(instance, time) if time else "–",
        count="{:,}".format,
    )
    return environment.get_template(template).render(shop=instance, **values)
