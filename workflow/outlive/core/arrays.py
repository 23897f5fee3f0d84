"""The array type used in annotations. Docstrings give shapes and units."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


def read_only(array: Array) -> Array:
    """Return a view that refuses writing, so that a policy cannot change what others go on to read."""
    view = array.view()
    view.flags.writeable = False
    return view
