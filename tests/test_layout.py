import ast
from pathlib import Path

import cobble_bloqs as cb

PACKAGE = Path(cb.__file__).parent
ORDER = "polynomials gates operators matrices functions costs rewriting circuits suite reporting"


def test_imports_point_up_the_list_of_folders():
    order = ORDER.split()
    for rank, folder in enumerate(order):
        for path in (PACKAGE / folder).rglob("*.py"):
            nodes = [
                n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom)
            ]
            ours = [
                node.module.split(".") for node in nodes if node.module.startswith("cobble_bloqs.")
            ]
            later = {parts[1] for parts in ours} & set(order[rank + 1 :])
            assert not later or path == PACKAGE / "operators" / "encoding.py", path


def test_every_public_name_is_documented():
    manual = "".join(path.read_text() for path in (PACKAGE.parent / "docs").glob("*.md"))
    for name in cb.__all__:
        assert getattr(cb, name).__doc__
        assert f"`{name}" in manual, name
