from outlive.core import code, known_mortality, known_returns
from outlive.core.locations import PACKAGE
from outlive.household.shipped import SHIPPED

SOURCE = '''
"""from pack import in_a_docstring"""
import pack.plain as renamed, numpy.linalg
from . import sibling
from ..pages import (
    render,  # a comment, with ) in it
)
if TYPE_CHECKING:
    from pack import only_for_types

def later():
    try:
        from pack.lazy import name
    except ImportError:
        pass
'''


def test_every_form_of_import_is_followed(tmp_path, monkeypatch):
    used = ["__init__.py", "jobs/__init__.py", "jobs/sibling.py", "lazy.py", "plain.py", "deep.py"]
    used += ["pages/__init__.py", "pages/render.py", "pages/templates/page.html", "jobs/job.py"]
    package = tmp_path / "pack"
    for name in (*used, "in_a_docstring.py", "only_for_types.py"):
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text({"jobs/job.py": SOURCE, "lazy.py": "import pack.deep"}.get(name, ""))
    monkeypatch.setattr(code, "PACKAGE", package)
    assert code.code_of("pack.jobs.job") == (sorted(used), ["numpy"])


def test_no_job_opens_shipped_data_that_is_not_among_its_inputs():
    """Only the settings and the layout may know where the data is, and they hand it over as inputs.

    The checks on users' values change no figure. A plan shows their warnings, so it lists their files too.
    """
    knowing = {
        path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py") if "DATA /" in path.read_text()
    }
    checks = {"core/known_mortality.py", "core/known_returns.py"}
    assert knowing == {"household/shipped.py", "inputs/options.py", "pipeline/layout.py"} | checks
    assert {*known_returns.KNOWN_FILES, known_mortality.POPULATION, known_mortality.ANNUITANTS} <= {*SHIPPED}
