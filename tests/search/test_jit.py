import os
import platform
import subprocess
import sys

import pytest

COUNT_MOVES = """
import numba
import numpy as np
from shopsched.engines.flowshop.line import Line, append_job
from shopsched.search.jit import kernel

@kernel
def append(line, front):
    append_job(line, 0, front, front)

arguments = Line(1, 3, np.ones((1, 3), np.int32)), np.zeros(3, np.int32)
append.compile(tuple(map(numba.typeof, arguments)))
print(append.inspect_asm(append.signatures[0]).count("\\tcmov"))
"""


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="an x86-64 option")
def test_the_flow_shop_recurrence_keeps_its_conditional_moves():
    """LLVM ignores an option that it no longer knows, so only the machine code can tell."""
    # For some CPUs, such as the first Zen, the option changes nothing in this loop.
    haswell = os.environ | {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}

    def moves(setup):
        command = [sys.executable, "-c", setup + COUNT_MOVES]
        return int(subprocess.check_output(command, env=haswell))

    assert moves("") > moves("import llvmlite.binding as llvm; llvm.set_option = lambda *_: None")
