"""What the Makefile and the CI script set up."""

import os
import re
import shutil
import subprocess
import sys

from tests.conftest import ROOT


def test_the_demo_installs_no_extras_and_no_pins():
    steps = subprocess.check_output(["make", "--dry-run", "--always-make", "demo"], cwd=ROOT)
    [install] = re.findall(rb"pip install.*", steps)
    assert install.endswith(b"--editable .")
    assert b"constraint" not in install


def test_ci_fails_where_the_tests_of_shared_files_would_skip(write, tmp_path):
    script = write((ROOT / ".ci" / "run").read_bytes(), "clone/.ci/run")
    write("", "clone/.ci/check-installs")
    write("", "clone/.ci/install-browser")
    write(f"test:\n\t'{sys.executable}' -m pytest\nlint:\n", "clone/Makefile")
    test = write("def test_it(shared): assert shared", "clone/tests/test_it.py")
    shutil.copy(ROOT / "tests" / "conftest.py", test.parent)
    environment = os.environ | {"SHOPSCHED_REQUIRE_SHARED": ""}

    def outcome(*command):
        done = subprocess.run(command, cwd=tmp_path / "clone", env=environment, capture_output=True)
        return done.returncode != 0, b"needs third-party instance files" in done.stdout

    assert outcome("make", "test") == (False, False)
    assert outcome("bash", script) == (True, True)
