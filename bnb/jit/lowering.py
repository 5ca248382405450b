"""Give LLVM less to tidy away. The machine code is the same, and it is made sooner.

Steps take named tuples of hundreds of numbers. Numba puts each on the stack, and takes it apart
again for each call, and LLVM then has to undo both, number by number.
"""

from collections import Counter
from typing import Any

from llvmlite.ir import InsertValue, IRBuilder
from numba.core import analysis, compiler_machinery, ir, lowering, typed_passes

_Lower: Any = lowering.Lower
_must_use_alloca: Any = analysis.must_use_alloca
_register_pass: Any = compiler_machinery.register_pass


class _Builder(IRBuilder):  # type: ignore[misc]
    def extract_value(self, agg: Any, idx: Any, name: str = "") -> Any:
        """A field that this function has put into a tuple is still at hand."""
        inner = agg
        while isinstance(inner, InsertValue) and len(inner.indices) == 1 and isinstance(idx, int):
            if inner.indices[0] == idx:
                return inner.value
            inner = inner.aggregate
        return super().extract_value(agg, idx, name)


class _LeanLower(_Lower):  # type: ignore[misc]
    def init(self) -> None:
        """What is set only in the first block, once, precedes every use. It needs no stack slot."""
        super().init()
        if not self.context.enable_nrt:  # counting references relies on emptying the slots
            sets = {label: block.find_insts(ir.Assign) for label, block in self.blocks.items()}
            names = {label: [each.target.name for each in found] for label, found in sets.items()}
            times = Counter(name for found in names.values() for name in found)
            once = {name for name in names[self.firstblk] if times[name] == 1}
            self._singly_assigned_vars |= once - _must_use_alloca(self.blocks)

    def setup_function(self, description: object) -> None:
        super().setup_function(description)
        self.builder = _Builder(self.entry_block)

    def post_lower(self) -> None:
        """Drop the tuples that were put together for nothing. They make the longest lines."""
        super().post_lower()
        later = [each for block in self.function.blocks[1:] for each in block.instructions]
        used = {id(value) for each in later for value in each.operands}
        used |= {id(value) for each in later for value, _ in getattr(each, "incomings", ())}
        kept = []
        for each in reversed(self.entry_block.instructions):
            if id(each) in used or not isinstance(each, InsertValue):
                kept.append(each)
                used.update(map(id, each.operands))
        self.entry_block.instructions[:] = reversed(kept)


class LeanLowering(typed_passes.NativeLowering):
    _name, lowering_class = "lean_lowering", _LeanLower


_register_pass(mutates_CFG=True, analysis_only=False)(LeanLowering)
