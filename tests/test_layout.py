import ast
import re
from collections import defaultdict
from pathlib import Path

import cobble_bloqs as cb

PACKAGE = Path(cb.__file__).parent
MOST_FILES = 20


def test_no_folder_is_crowded():
    for root in (PACKAGE, PACKAGE.parent / "tests"):
        for folder in {path.parent for path in root.rglob("*.py")}:
            assert len(list(folder.glob("*.py"))) <= MOST_FILES, folder


def test_no_folder_reads_what_looks_private_to_it():
    defined, read = defaultdict(set), set()
    for path in PACKAGE.glob("*/**/*.py"):
        folder = path.relative_to(PACKAGE).parts[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ClassDef):
                for member in node.body:
                    name = getattr(member, "name", None) or ast.unparse(member).split()[0]
                    defined[name.rstrip(":")].add(folder)
            private = isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)
            if private and ast.unparse(node.value) not in ("self", "super()", "printer"):
                read.add((node.attr, folder))
    assert not {(name, at) for name, at in read if defined[name] and at not in defined[name]}


def test_every_public_name_is_documented():
    manual = "".join(path.read_text() for path in (PACKAGE.parent / "docs").glob("*.md"))
    for name in cb.__all__:
        assert getattr(cb, name).__doc__
        assert f"`{name}" in manual, name


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for path in PACKAGE.rglob("*.py"):
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(path.name)
    assert not {name: paths for name, paths in homes.items() if len(paths) > 1}
