"""Translates typed functions to LLVM's IR, in fewer instructions than numba does."""

from collections import Counter
from typing import Any

from numba import types
from numba.core import ir, lowering
from numba.core.analysis import compute_cfg_from_blocks
from numba.extending import models, register_model


class Whole(types.Type):  # type: ignore[misc]
    """An argument that is passed as one value. Numba passes seven for each array in a tuple."""

    def __init__(self, inner: Any) -> None:
        self.inner = inner
        super().__init__(f"Whole({inner})")

    @property
    def key(self) -> Any:
        return self.inner


@register_model(Whole)
class _WholeModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, whole: Whole) -> None:
        super().__init__(manager, whole, manager.lookup(whole.inner).get_value_type())


class Callee(types.Callable, types.Dummy):  # type: ignore[misc]
    """The type of a function that writes its own calls."""

    def emit_call(self, context: Any, builder: Any, signature: Any, values: Any) -> Any:
        raise NotImplementedError


class Lower(lowering.Lower):  # type: ignore[misc]
    def init(self) -> None:
        self._in_registers = _assigned_before_all_uses(self.func_ir)
        self._registers: dict[str, Any] = {}
        self._singly_assigned_vars: set[str] = set()
        self._blk_local_varmap: dict[str, Any] = {}

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        # A tuple on the stack would be taken apart and put together again at each use.
        if name in self._in_registers:
            self._registers[name] = value
        else:
            self.builder.store(value, self.getvar(name))

    def loadvar(self, name: str) -> Any:
        return self._registers[name] if name in self._in_registers else super().loadvar(name)

    def incref(self, _type: Any, _value: Any) -> None:
        pass

    decref = incref

    def _lower_call_normal(self, callee: Any, call: Any, signature: Any) -> Any:
        if not isinstance(callee, Callee):
            return super()._lower_call_normal(callee, call, signature)
        values = self.fold_call_args(callee, signature, call.args, call.vararg, call.kws)
        return callee.emit_call(self.context, self.builder, signature, values)


def _assigned_before_all_uses(function: Any) -> set[str]:
    """Variables that are assigned once, in a block that runs and is lowered before their uses."""
    blocks = sorted(function.blocks.items())
    homes = [(s.target.name, at) for at, block in blocks for s in block.find_insts(ir.Assign)]
    counts = Counter(name for name, _ in homes)
    home = {name: at for name, at in homes if counts[name] == 1}
    dominators = compute_cfg_from_blocks(function.blocks).dominators()
    for at, block in blocks:
        for variable in (v for statement in block.body for v in statement.list_vars()):
            origin = home.get(variable.name)
            if origin is not None and (origin > at or origin not in dominators.get(at, ())):
                del home[variable.name]
    return set(home)
