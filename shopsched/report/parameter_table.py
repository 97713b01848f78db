"""An algorithm's parameters, for the command line and the docs alike."""

from shopsched.report.table import Table
from shopsched.search.algorithm import Algorithm


def parameter_table(algorithm: Algorithm) -> Table:
    rows = [
        [name, str(spec.default).lower(), "paper" if spec.from_paper else "us", spec.meaning]
        for name, spec in algorithm.parameters.specs().items()
    ]
    return Table(["parameter", "default", "set by", "meaning"], rows, text_columns=4)
