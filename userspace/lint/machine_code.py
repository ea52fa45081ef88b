# SPDX-License-Identifier: GPL-2.0
"""Checks a module's objects for what kernel code must not do.

That is floating point, vectors outside the vector units, a stack frame that
is large or has no fixed size, and recursion through direct calls.
"""
import graphlib
import re
import sys
from collections.abc import Iterator

from .architectures import Architecture
from .disassembly import Instruction, Unit, disassemble

# With the return address, saved registers, realignment and pushed arguments,
# all of which -Wframe-larger-than leaves out.
MAX_FRAME = 1024

# An object's path and a function in it.
Function = tuple[str, str]


def instruction_faults(unit: Unit, code: list[Instruction]) -> Iterator[str]:
    arch = unit.architecture
    rules = {"floating point": arch.floating_point}
    if not unit.path.endswith(arch.vector_unit):
        rules["a vector instruction outside the vector units"] = arch.vector
    texts = dict.fromkeys(instruction.text for instruction in code)
    for fault, pattern in rules.items():
        if text := next(filter(re.compile(pattern).match, texts), None):
            yield f"{fault}: {text}"
    for text in texts:
        if arch.growth(text) is None and not re.match(arch.unwind, text):
            yield f"a stack frame of no fixed size: {text}"


def frame_size(arch: Architecture, code: list[Instruction]) -> int:
    """The deepest that any path takes the stack, if that is within bounds."""
    index = {instruction.place: at for at, instruction in enumerate(code)}
    ends = re.compile(f"{arch.no_return}|{arch.unwind}")
    depths: dict[int, int] = {}

    def walk(start: int, start_depth: int, revisit: bool) -> None:
        paths = [(start, start_depth)]
        while paths:
            at, depth = paths.pop()
            if at == len(code) or (at in depths and
                                   (not revisit or depths[at] >= depth)):
                continue
            depths[at] = depth
            text, target = code[at].text, code[at].target
            # Or a loop that grows the stack would never end.
            if depth > MAX_FRAME:
                continue
            depth += arch.growth(text) or 0
            if target and target in index and not re.match(arch.call, text):
                paths.append((index[target], depth))
            if not ends.match(text) and target != ("__stack_chk_fail", 0):
                paths.append((at + 1, depth))

    walk(0, arch.return_address, revisit=True)
    # The kernel patches in the branches to some blocks, such as tracepoints.
    deepest = max(depths.values())
    for at in range(len(code)):
        walk(at, deepest, revisit=False)
    return max(depths.values())


def call_graph(units: list[Unit]) -> dict[Function, set[Function]]:
    named: dict[str, list[Function]] = {}
    for unit in units:
        for name in unit.functions:
            named.setdefault(name, []).append((unit.path, name))

    graph: dict[Function, set[Function]] = {}
    for unit in units:
        starts = {place: name for name, code in unit.functions.items()
                  for place in (code[0].place, (name, 0))}
        for name, code in unit.functions.items():
            callees = graph[unit.path, name] = set()
            for instruction in code:
                if not (target := instruction.target):
                    continue
                if target not in starts:
                    callees.update(named.get(target[0], ()))
                elif starts[target] != name or re.match(
                        unit.architecture.call, instruction.text):
                    callees.add((unit.path, starts[target]))
    return graph


def deepest_chain(graph: dict[Function, set[Function]],
                  frames: dict[Function, int]) -> int:
    """Raises CycleError on recursion."""
    depths: dict[Function, int] = {}
    for function in graphlib.TopologicalSorter(graph).static_order():
        depths[function] = frames[function] + max(
            (depths[callee] for callee in graph[function]), default=0)
    return max(depths.values())


def main() -> None:
    units = [disassemble(path) for path in sys.argv[1:]]
    faults: list[str] = []
    frames: dict[Function, int] = {}
    for unit in units:
        for name, code in unit.functions.items():
            found = list(instruction_faults(unit, code))
            size = frame_size(unit.architecture, code)
            frames[unit.path, name] = size
            if size > MAX_FRAME:
                found.append(f"a stack frame of {size} bytes or more, "
                             f"above the limit of {MAX_FRAME}")
            faults += (f"{unit.path}: {name}: {fault}" for fault in found)
    if not frames:
        sys.exit("there is no code to check")
    try:
        chain = deepest_chain(call_graph(units), frames)
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        faults.append(f"{cycle[0][0]}: recursion: " +
                      " -> ".join(name for _, name in cycle))
    if faults:
        sys.exit("\n".join(faults))
    largest = max(frames, key=frames.__getitem__)
    print(f"the largest frame has {frames[largest]} bytes ({largest[1]}), "
          f"the deepest chain of direct calls {chain}")


if __name__ == "__main__":
    main()
