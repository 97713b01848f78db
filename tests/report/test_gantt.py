from dataclasses import replace

import pytest
from shopsched.report.gantt import draw_gantt, save_gantt

from shopsched import Instance, load, solve


def test_each_operation_is_a_bar_in_its_place_and_its_jobs_colour():
    result = solve("ft06")
    [bars] = draw_gantt(result).axes[0].collections
    boxes = [path.get_extents() for path in bars.get_paths()]
    drawn = [(box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes]
    assert drawn == [(entry.start, entry.end, entry.machine) for entry in result.schedule]
    colours = list(map(tuple, bars.get_facecolors()))
    assert len(set(colours)) == len(set(zip(colours, result.schedule.job, strict=True))) == 6


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("PDF", b"%PDF")])
def test_formats(tmp_path, suffix, mark):
    save_gantt(
        solve(Instance.from_jobs([[(0, 0)]]), "tabu", iterations=1), tmp_path / f"a.{suffix}"
    )
    assert mark in (tmp_path / f"a.{suffix}").read_bytes()[:300]


def test_a_name_stays_text(tmp_path):
    save_gantt(solve(replace(load("ft06"), name=r"$\x$ <b>")), tmp_path / "chart.svg")
    assert r"$\x$ &lt;b&gt;: makespan 55" in (tmp_path / "chart.svg").read_text()
