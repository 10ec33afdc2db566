"""Lets the kernel's functions share all its arrays through one pointer.

Numba passes a named tuple of arrays as seven machine words for each array, which would make every call slow and
multiply the time to compile. `by_reference` gives the same attributes behind a pointer, written with Numba's extension
API. A one-dimensional array is then only its first address: it has no length, and no negative indices.
"""

import operator
from typing import Any, TypeVar

from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_builtin, lower_getattr_generic, models, register_model

T = TypeVar("T")


class _Rows(types.CPointer):  # type: ignore[misc]
    """The address of an array's first row."""


class _Reference(types.Type):  # type: ignore[misc]
    """The address of a named tuple of arrays."""

    def __init__(self, arrays: Any) -> None:
        self.arrays = arrays
        super().__init__(f"Reference({arrays.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.arrays


register_model(_Rows)(models.PointerModel)
register_model(_Reference)(models.OpaqueModel)


class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        array = reference.arrays[reference.arrays.fields.index(name)]
        return _Rows(array.dtype) if array.ndim == 1 else array


def _member(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    position = reference.arrays.fields.index(name)
    arrays = builder.bitcast(address, context.get_value_type(reference.arrays).as_pointer())
    member, array = cgutils.gep_inbounds(builder, arrays, 0, position), reference.arrays[position]
    return context.make_helper(builder, array, ref=member).data if array.ndim == 1 else builder.load(member)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    first, index = arguments
    return context.unpack_value(builder, signature.return_type, builder.gep(first, [index], inbounds=True))


def _address(_: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return _Reference(arrays)(arrays), generate


infer_getattr(_Members)
lower_getattr_generic(_Reference)(_member)
lower_builtin(operator.getitem, _Rows, types.Integer)(_row)


def _itself(arrays: T) -> T:
    return arrays


by_reference = _itself if config.DISABLE_JIT else intrinsic(_address)
"""Takes a named tuple of arrays. The result is valid until the calling function returns."""
