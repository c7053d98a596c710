"""Collections that fill themselves from a package, so that an addition is one new file."""

import importlib
import pkgutil
from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class Registry(Generic[T]):
    """The items that the modules below `package` add when they are imported."""

    def __init__(self, package: str) -> None:
        self._package = package
        self._items: list[T] = []
        self._loaded = False

    def add(self, item: T) -> T:
        self._items.append(item)
        return item

    def __iter__(self) -> Iterator[T]:
        if not self._loaded:
            root = importlib.import_module(self._package)
            for module in pkgutil.walk_packages(root.__path__, f"{self._package}."):
                importlib.import_module(module.name)
            self._loaded = True
        return iter(self._items)
