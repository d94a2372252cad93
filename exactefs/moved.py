"""The old paths of classes that have moved. A saved pickle names each class by its module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "exactefs.explore.findings": "exactefs.model.findings.searches",
    "exactefs.paper.findings": "exactefs.model.findings.paper",
    "exactefs.paper.statements": "exactefs.model.proofs",
    "proofs_check.symbolic": "exactefs.model.proofs",
    "proofs_check.symbolic.steps": "exactefs.model.proofs",
}


class _OldPaths:
    """Imports an old path as a module that holds the classes of the new one."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = vars(import_module(MOVED[module.__name__]))
        vars(module).update({name: home[name] for name in home if isinstance(home[name], type)})


def keep_old_paths() -> None:
    sys.meta_path.append(_OldPaths())
