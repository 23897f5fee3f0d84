"""A digest of the code that a script runs. Snakemake by itself notices no change in an imported module.

Two jobs may share a module, and a change to one of its functions still remakes only the job that calls it.
"""

import functools
import hashlib
from pathlib import Path

from outlive.core.definitions import Module, reached
from outlive.core.locations import PACKAGE
from outlive.store.provenance import versions_of

#: A job depends on its own policy's row of this table, which it names, and not on the other rows.
POLICY_TABLE = "outlive.policies.kinds.KINDS"


def definitions(script: Path, *by_name: str) -> dict[str, str]:
    """Return the text of every definition that the script can reach. Other packages' names have none."""
    main = Module("script", script, for_compiler=False)
    own = {name: main.definition(name) for name in main.statements}
    used = [*by_name, *(one for _, needed in own.values() for one in needed)]
    found = reached([one for one in used if not one.startswith("script.")], but=POLICY_TABLE)
    return found | {f"script.{name}": text for name, (text, _) in own.items()}


@functools.cache
def script_digest(script: Path, *by_name: str) -> dict[str, str]:
    """Return the digest, with the versions of the numerical and drawing libraries that the code uses.

    `by_name` are the definitions that the script loads by name, which no reading of it can find.
    """
    found = definitions(script, *by_name)
    digest = hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()[:16]
    return {"outlive": digest} | versions_of({name.partition(".")[0] for name in found} - {PACKAGE.name})
