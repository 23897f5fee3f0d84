"""outlive init: files to start from."""

from argparse import Namespace
from pathlib import Path

from outlive.core.errors import InputError
from outlive.core.locations import ROOT
from outlive.store.files import write_files
from outlive.study.template import config_text


def main(arguments: Namespace) -> int:
    folder = Path(arguments.folder)
    household = (ROOT / "examples" / "single.yaml").read_text(encoding="utf-8")
    wanted = {folder / "config.yaml": config_text(), folder / "household.yaml": household}
    new = {path: text for path, text in wanted.items() if not path.exists()}
    if not new:
        raise InputError(f"{' and '.join(map(str, wanted))} exist already. Name another folder, or move them")
    write_files(new)
    for path in wanted:
        print(f"Wrote {path}" if path in new else f"Kept {path}, which exists")
    print("Edit them, then: outlive plan household.yaml --out plans, or: outlive run")
    return 0
