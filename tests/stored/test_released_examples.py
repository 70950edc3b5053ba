"""Every example and script of each release still runs. Their figures may have been corrected."""

import doctest
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
RELEASES = {"1.0.0": "ef4994e", "1.1.0": "28d2096"}


def git(*arguments):
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=False)
    if done.returncode:
        pytest.skip("This copy has no history.")
    return done.stdout.decode()


@pytest.mark.slow
# An example of 1.0.0 makes a false promise, of which later versions warn.
@pytest.mark.filterwarnings("ignore::cobble_bloqs.errors.PromiseWarning")
@pytest.mark.parametrize("release", RELEASES)
def test_a_releases_examples(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["script"])
    commit, count = RELEASES[release], 0
    for name in git(
        "ls-tree", "-r", "--name-only", commit, "README.md", "docs", "estimates"
    ).split():
        if name.endswith(".py"):
            exec(compile(git("show", f"{commit}:{name}"), name, "exec"), {"__name__": "__main__"})
        elif name.endswith(".md"):
            names = {"__name__": "__main__"}
            for example in doctest.DocTestParser().get_examples(git("show", f"{commit}:{name}")):
                code, count = compile(example.source, f"{name}:{example.lineno}", "exec"), count + 1
                if example.exc_msg is None:
                    exec(code, names)
                else:
                    with pytest.raises(Exception, match=r"."):
                        exec(code, names)
    assert count > 50
