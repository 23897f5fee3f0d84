"""What the digest of a script's code does and does not follow."""

import pytest

from outlive.core import definitions
from outlive.pipeline import digest

FILES = {
    "script.py": "from pack import tools\nfrom pack.front import shown\ntools.used(shown)\n",
    "pack/__init__.py": "",
    "pack/front.py": "from .pages import render as shown\n",
    "pack/pages.py": "import pack.style as look\ndef render():\n    return open('templates')\n",
    "pack/style.py": "import numpy\nnumpy.seterr('raise')\nCOLOUR = 'red'\n",
    "pack/templates/page.html": "<p>",
    "pack/lazy.py": "class Late:\n    size: int = 3\n",
    "pack/tools.py": """
LOW, HIGH = 1, 2
TABLE = {'a': 1}
TABLE |= {'b': 5}
def used(show: 'Shower') -> int:
    'Its docstring.'
    from pack.lazy import Late  # A comment.
    return TABLE['a'] + HIGH + Late().size
def unused():
    return 7
""",
}


def digest_of(folder, monkeypatch, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    for module in (definitions, digest):
        monkeypatch.setattr(module, "PACKAGE", folder / "pack")
    definitions._module.cache_clear()
    return digest.script_digest(folder / "script.py")


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("1, 2", "1, 3", True),
        ("'b': 5", "'b': 6", True),
        ("int = 3", "int = 4", True),
        ("'raise'", "'warn'", True),
        ("<p>", "<div>", True),
        ("used(shown)", "used(None)", True),
        ("Its docstring", "Another", False),
        ("A comment", "Another", False),
        ("'Shower'", "int", False),
        ("return 7", "return 8", False),
        ("'red'", "'blue'", False),
    ],
)
def test_only_code_that_the_script_can_reach_matters(tmp_path, monkeypatch, old, new, matters):
    changed = {name: text.replace(old, new) for name, text in FILES.items()}
    assert changed != FILES
    before = digest_of(tmp_path / "before", monkeypatch, FILES)
    assert (digest_of(tmp_path / "after", monkeypatch, changed) != before) == matters
    assert set(before) == {"outlive", "numpy"}
