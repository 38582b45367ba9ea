"""The modules of one run of a user's file: its own copies, read from source, in a package that no other run shares."""

import ast
import builtins
import importlib
import os
import site
import sys
import sysconfig
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec
from importlib.util import resolve_name
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any

from ruleproof.base.disk import read_text
from ruleproof.base.errors import BadInput
from ruleproof.model.rebinding import is_adopted

_numbers = count(1)


class Imports:
    """The finder, the loader and the `__import__` of one run. What is installed is left to Python."""

    def __init__(self, main: Path, root: str = "") -> None:
        roots = (f"ruleproof_user_{number}" for number in _numbers)
        self.root = root or next(each for each in roots if each not in sys.modules)
        self.texts: dict[str, str] = {}  # by file name: what was run, or would be by an import inside a function
        self.absent: set[Path] = set()  # where a new file would change what an import means
        self.modules: list[ModuleType] = []
        self._main, self._folder = main, Path(os.path.abspath(main)).parent
        self._top = self._folder  # the outermost package that holds the file, if there is one
        while (self._top.parent / "__init__.py").is_file() and (self._top / "__init__.py").is_file():
            self._top = self._top.parent
        self._usual_path, self._own_path = list(sys.path), sys.path
        self._places: dict[str, Path | None] = {}
        self._builtins = {**vars(builtins), "__import__": self._import}

    def run(self) -> ModuleType:
        """The file's changes to `sys.path` last only for its own imports."""
        sys.modules[self.root] = root = ModuleType(self.root)
        root.__path__ = []
        sys.meta_path.insert(0, self)
        is_packaged = (self._folder / "__init__.py").is_file()
        package = ".".join([self.root, *(self._folder.relative_to(self._top.parent).parts if is_packaged else ())])
        name = f"{package}.{self._main.stem}"
        try:
            self._read(self._main, package)
            if is_packaged and str(self._top / "__init__.py") in self.texts and self._main.suffix == ".py":
                return importlib.import_module(name.removesuffix(".__init__"))
            sys.modules[name] = module = ModuleType(name)
            module.__file__, module.__package__ = str(self._main), package
            self.exec_module(module)
            return module
        finally:
            self._own_path = list(sys.path)
            sys.path[:] = self._usual_path

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        place = self._place(name) if name.startswith(f"{self.root}.") else None
        if place is None:
            return None
        is_package = place.is_dir() or place.name == "__init__.py"
        spec = ModuleSpec(name, self, origin=str(place), is_package=is_package)  # type: ignore[arg-type]
        spec.has_location = place.is_file()
        if is_package:
            spec.submodule_search_locations = [str(place if place.is_dir() else place.parent)]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if filename := getattr(module, "__file__", None):
            vars(module)["__builtins__"] = self._builtins
            self.modules.append(module)
            text = self._read(Path(filename), module.__package__ or self.root)
            exec(compile(text, filename, "exec", dont_inherit=True), vars(module))

    def _read(self, path: Path, package: str) -> str:
        """Whatever it may import is read with it, so that a later import gets the text of this moment."""
        if str(path) not in self.texts:
            self.texts[str(path)] = read_text(path)
            with suppress(SyntaxError, ValueError):
                for node in ast.walk(ast.parse(self.texts[str(path)])):
                    with suppress(ImportError, BadInput):  # It is told if the import is ever made.
                        self._foresee(node, package)
        return self.texts[str(path)]

    def _foresee(self, node: ast.AST, package: str) -> None:
        names = [f"{self.root}.{each.name}" for each in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom):
            start = resolve_name("." * (node.level or 1) + (node.module or ""), package if node.level else self.root)
            names = [f"{start}.{each.name}" for each in node.names]
        for parts in (name.split(".") for name in names):
            for name in (".".join(parts[:end]) for end in range(2, len(parts) + 1)):
                if (place := self._place(name)) is not None and place.is_file():
                    self._read(place, name if place.name == "__init__.py" else name.rpartition(".")[0])

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        first = name.partition(".")[0]
        if level == 0 and self._is_own(first, (globals or {}).get("__file__")):
            return builtins.__import__(name, {"__package__": self.root}, None, fromlist, 1)
        module = builtins.__import__(name, globals, locals, fromlist, level)
        return self._importlib() if module is importlib else module

    def _importlib(self) -> ModuleType:
        """One whose `import_module` finds what the statement does."""

        def import_module(name: str, package: str | None = None) -> ModuleType:
            is_own = self._is_own(name.partition(".")[0], None)
            return importlib.import_module(f"{self.root}.{name}" if is_own else name, package)

        own = ModuleType(importlib.__name__)
        vars(own).update(__getattr__=lambda name: getattr(importlib, name), import_module=import_module)
        return own

    def _is_own(self, name: str, importer: str | None) -> bool:
        """A file that is named like the library that it imports does not mean itself."""
        if f"{self.root}.{name}" not in sys.modules:
            self._places.pop(f"{self.root}.{name}", None)  # `sys.path` may have changed since it was foreseen.
        place = self._place(f"{self.root}.{name}") if name else None
        return place is not None and (str(place) != importer or place.name == "__init__.py")

    def _place(self, name: str) -> Path | None:
        """A user's module's file, or the folder of a package that has none."""
        if name not in self._places:
            parent, _, last = name.rpartition(".")
            if parent == self.root:
                place = self._outermost(last)
            elif (above := self._place(parent)) is None or not (above.is_dir() or above.name == "__init__.py"):
                place = None
            else:
                folder = above if above.is_dir() else above.parent
                place = self._file_in(folder, last) or (folder / last if (folder / last).is_dir() else None)
            is_main = place is not None and os.path.abspath(place) == os.path.abspath(self._main)
            self._places[name] = self._main if is_main else place
        return self._places[name]

    def _outermost(self, name: str) -> Path | None:
        """In Python's order for a script: what the file put first on `sys.path`, its own folder, then the rest."""
        if name == "ruleproof" or is_adopted(name) or name in sys.builtin_module_names:
            return None
        if name == self._top.name and (self._top / "__init__.py").is_file():
            return self._top / "__init__.py"
        start = next((n for n, each in enumerate(self._own_path) if each in self._usual_path[:1]), 0)
        entries = [*self._own_path[:start], str(self._folder), *self._own_path[start:]]
        folders = [Path(os.path.abspath(each)) for each in entries]
        for folder in folders:
            if (file := self._file_in(folder, name)) is not None:
                return file if folder == self._folder or not is_installed(file) else None
        if name in sys.stdlib_module_names:
            return None
        finders = [each for each in sys.meta_path if not isinstance(each, Imports) and hasattr(each, "find_spec")]
        origin = next((spec.origin for each in finders if (spec := each.find_spec(name, None)) and spec.origin), None)
        if origin is not None:  # such as a package that is installed for editing
            return Path(origin) if origin.endswith(".py") and not is_installed(Path(origin)) else None
        return next((each / name for each in folders if (each / name).is_dir() and not is_installed(each / name)), None)

    def _file_in(self, folder: Path, name: str) -> Path | None:
        for file in (folder / name / "__init__.py", folder / f"{name}.py"):
            if os.path.isfile(file):
                return file
            self.absent.add(file)
        return None


def is_installed(path: Path) -> bool:
    """Whether it belongs to Python, to a library, or to ruleproof."""
    return os.path.realpath(path).startswith(_libraries())


@cache
def _libraries() -> tuple[str, ...]:
    folders = [sysconfig.get_path(each) for each in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    for room in ("", ".model", ".invariants", ".proofs", ".counterexamples"):
        folders.append(os.path.dirname(os.path.realpath(str(importlib.import_module(f"ruleproof{room}").__file__))))
    return tuple(os.path.join(os.path.realpath(each), "") for each in folders)
