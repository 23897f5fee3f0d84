import re

from outlive.core import code, known_mortality, known_returns
from outlive.core.definitions import reached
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


def test_every_form_of_import_is_followed(tmp_path):
    (tmp_path / "pack" / "jobs").mkdir(parents=True)
    (tmp_path / "pack" / "jobs" / "job.py").write_text(SOURCE)
    names = "plain", "jobs", "jobs.sibling", "pages", "pages.render", "lazy", "lazy.name"
    found = code.imports_of(tmp_path / "pack" / "jobs" / "job.py", tmp_path)
    assert found == {"numpy.linalg", *(f"pack.{name}" for name in names)}


def test_no_kernel_depends_on_the_wording_of_a_message():
    kernels = [
        f"outlive.{'.'.join(path.relative_to(PACKAGE).with_suffix('').parts)}.{name}"
        for path in (PACKAGE / "household").rglob("*.py")
        for name in re.findall(r"@compiled\ndef (\w+)", path.read_text())
    ]
    found = reached(kernels, for_compiler=True)
    assert {"outlive.household.law.income_tax.form_1040", "outlive.household.model.flows.Flow"} <= set(found)
    wordy = [name for name, text in found.items() if re.search(r"Constant\(value='[^']* [^']* ", text)]
    assert wordy == ["outlive.household.engine.line_items.LINE_ITEMS"]  # It declares the ledger's columns.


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
