"""Lets the kernel's functions share all its arrays through one pointer, and tells the compiler that they are apart.

Numba passes a named tuple of arrays as seven machine words for each array, which would make every call slow and
multiply the time to compile. It also assumes that writing any field may change any other, and so reads each again.
`by_reference` gives the same attributes behind a pointer, written with Numba's extension API, and marks each field as
a type of its own for LLVM's alias analysis. Its arrays must be contiguous and distinct, and have no negative indices.
"""

import operator
from typing import Any, TypeVar

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

T = TypeVar("T")


class _Address(types.Type):  # type: ignore[misc]
    """The address of something whose Numba type is `target`. `label` names the array that it is or lies in."""

    def __init__(self, target: Any, label: str) -> None:
        self.target, self.label = target, label
        super().__init__(f"{type(self).__name__}({label})")

    @property
    def key(self) -> Any:
        return self.target, self.label


class _Arrays(_Address):
    """The named tuple."""


class _Array(_Address):
    """One of its arrays. That of two dimensions has a `shape`."""


class _Row(_Address):
    """One record of an array."""


for _kind in (_Arrays, _Array, _Row):
    register_model(_kind)(models.OpaqueModel)


class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _Address

    def generic_resolve(self, owner: _Address, name: str) -> Any:
        if isinstance(owner, _Arrays):
            return _Array(owner.target[owner.target.fields.index(name)], name)
        if isinstance(owner, _Array):
            return types.UniTuple(types.intp, owner.target.ndim) if name == "shape" else None
        return owner.target.typeof(name)


class _Items(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _: Any) -> Any:
        array, index, *value = arguments
        if not isinstance(array, _Array):
            return None
        item = array.target.dtype
        index = types.intp if array.target.ndim == 1 else types.UniTuple(types.intp, 2)
        if value:
            return types.none(array, index, item)
        return (_Row(item, array.label) if isinstance(item, types.Record) else item)(array, index)


def _apart(instruction: Any, label: str) -> Any:
    """Mark a load or a store as touching only what has the same label."""
    module, start = instruction.module, ir.IntType(64)(0)
    kind = module.add_metadata([label, module.add_metadata(["process engine"]), start])
    instruction.set_metadata("tbaa", module.add_metadata([kind, kind, start]))
    return instruction


def _typed(context: Any, builder: Any, address: Any, kind: Any) -> Any:
    return builder.bitcast(address, context.get_value_type(kind).as_pointer())


def _described(context: Any, builder: Any, array: _Array, address: Any, part: str) -> Any:
    """An array's `data` or `shape`, which do not change while the kernel runs."""
    position = context.data_model_manager[array.target].get_field_position(part)
    loaded = builder.load(cgutils.gep_inbounds(builder, _typed(context, builder, address, array.target), 0, position))
    return _apart(loaded, "arrays")


def _field(context: Any, builder: Any, row: _Row, address: Any, name: str) -> Any:
    start = builder.gep(address, [ir.IntType(64)(row.target.offset(name))], inbounds=True)
    return _typed(context, builder, start, row.target.typeof(name))


def _get_attribute(context: Any, builder: Any, owner: _Address, address: Any, name: str) -> Any:
    if isinstance(owner, _Row):
        return _apart(builder.load(_field(context, builder, owner, address, name)), f"{owner.label}.{name}")
    if isinstance(owner, _Array):
        return _described(context, builder, owner, address, name)
    arrays = _typed(context, builder, address, owner.target)
    member = cgutils.gep_inbounds(builder, arrays, 0, owner.target.fields.index(name))
    return builder.bitcast(member, cgutils.voidptr_t)


def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (row, kind), (address, value) = signature.args, arguments
    value = context.cast(builder, value, kind, row.target.typeof(name))
    _apart(builder.store(value, _field(context, builder, row, address, name)), f"{row.label}.{name}")


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Read an item or, given a value too, write it."""
    array, (address, index, *value) = signature.args[0], arguments
    if config.BOUNDSCHECK:
        lengths = cgutils.unpack_tuple(builder, _described(context, builder, array, address, "shape"))
        for at, length in zip(cgutils.unpack_tuple(builder, index) if lengths[1:] else [index], lengths, strict=True):
            with builder.if_then(builder.icmp_unsigned(">=", at, length), likely=False):
                context.call_conv.return_user_exc(builder, IndexError, (f"outside '{array.label}'",))
    if array.target.ndim == 2:
        row, column = cgutils.unpack_tuple(builder, index)
        width = builder.extract_value(_described(context, builder, array, address, "shape"), 1)
        index = builder.add(builder.mul(row, width), column)
    place = builder.gep(_described(context, builder, array, address, "data"), [index], inbounds=True)
    if value:
        _apart(builder.store(value[0], place), array.label)
        return context.get_dummy_value()
    if isinstance(signature.return_type, _Row):
        return builder.bitcast(place, cgutils.voidptr_t)
    return _apart(builder.load(place), array.label)


def _address(_: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return _Arrays(arrays, "state")(arrays), generate


infer_getattr(_Attributes)
lower_getattr_generic(_Address)(_get_attribute)
lower_setattr_generic(_Row)(_set_field)
for _operator, _more in ((operator.getitem, ()), (operator.setitem, (types.Any,))):
    infer_global(_operator)(type("_Items", (_Items,), {"key": _operator}))
    lower_builtin(_operator, _Array, types.Any, *_more)(_item)


def _itself(arrays: T) -> T:
    return arrays


by_reference = _itself if config.DISABLE_JIT else intrinsic(_address)
"""Takes a named tuple of arrays. The result is valid until the calling function returns."""
