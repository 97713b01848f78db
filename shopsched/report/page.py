"""One HTML page that holds all tables and charts, and needs no network."""

import base64
import json
from typing import Any

from shopsched.errors import printable
from shopsched.plans.charts.canvas import image_of
from shopsched.plans.page.templates import templates_in
from shopsched.report.contents import listings_of
from shopsched.report.gallery import exhibits
from shopsched.report.results import Results
from shopsched.report.table import Table

# Each instance takes about a second to draw.
MOST_CHARTED = 40


def to_html(results: Results) -> str:
    shown = exhibits(results)
    sections = [
        (name, [(kind, _data_address(image_of(figure, "svg"))) for kind, figure in charts])
        for name, charts in shown[:MOST_CHARTED]
    ]
    manifests = list(results.manifests.values())
    environment = templates_in("shopsched.report")
    environment.filters["printable"] = printable
    return environment.get_template("page.html").render(
        title=", ".join(dict.fromkeys(str(manifest.get("name")) for manifest in manifests)),
        counts=[len(results.runs), *results.runs[["label", "instance"]].nunique()],
        tables=[listing.to_table() for listing in listings_of(results)],
        sections=sections,
        uncharted=max(len(shown) - MOST_CHARTED, 0),
        setup=_setup_tables(manifests),
        configs=list(
            dict.fromkeys(json.dumps(m["config"], indent=2, ensure_ascii=False) for m in manifests)
        ),
    )


def _data_address(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _setup_tables(manifests: list[dict[str, Any]]) -> list[Table]:
    def listed(values: object) -> str:
        return ", ".join(f"{k} {v}" for k, v in values.items()) if isinstance(values, dict) else ""

    algorithms = dict.fromkeys(
        (each["label"], str(each.get("name")), str(each.get("threads")), listed(each.get("params")))
        for manifest in manifests
        for each in manifest["algorithms"]
    )
    batches = [
        (
            *(str(manifest.get(key, "")) for key in ("name", "shard", "started")),
            "a cluster" if manifest.get("cluster") else listed(manifest.get("machine")),
            listed(manifest.get("versions")),
        )
        for manifest in manifests
    ]
    return [
        Table(["label", "algorithm", "threads", "parameters"], list(algorithms), text_columns=4),
        Table(["batch", "shard", "started", "machine", "software"], batches, text_columns=5),
    ]
