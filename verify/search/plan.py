"""The lemmas that a tree needs: one for each distinct block whose contract a caller sees."""

from certificates.proof import Lemma
from circuits.model import Block, walk
from encoders.execution import has_summary
from verify.tasks.options import Options
from verify.tasks.task import Outcome, Task


class Plan:
    def __init__(self, tree: Block, options: Options, flat: bool) -> None:
        self.tree, self._options = tree, options
        self.blocks = {block.digest: block for block in walk(tree)}
        self.opened = {d for d, block in self.blocks.items() if flat or not has_summary(block)}
        self.too_weak: dict[str, set[str]] = {}
        """By caller: the callees that are opened for it alone."""
        self._done: dict[tuple[str, frozenset[str]], Outcome] = {}
        self.tasks: list[Task] = []
        """Callees first, the top last."""
        self.revise()

    def revise(self) -> None:
        """List the tasks again, after blocks were opened."""
        needed, tasks, options = {self.tree.digest}, [], self._options
        for digest, block in reversed(self.blocks.items()):
            if digest in needed:
                uses = self._visible(block)
                needed |= uses
                timed = options.timeout is not None
                tasks.append(Task(block, uses, options.engine, options.certify, timed))
        self.tasks = tasks[::-1]

    def pending(self) -> list[Task]:
        return [task for task in self.tasks if (task.block.digest, task.uses) not in self._done]

    def ready(self) -> list[Task]:
        """Those of the pending tasks whose callees are all proved."""
        proved: set[str] = set()
        for task in self.tasks:
            if self.outcome(task).lemma and task.uses <= proved:
                proved.add(task.block.digest)
        return [task for task in self.pending() if task.uses <= proved]

    def record(self, task: Task, outcome: Outcome) -> None:
        self._done[task.block.digest, task.uses] = outcome

    def outcome(self, task: Task) -> Outcome:
        return self._done.get((task.block.digest, task.uses), Outcome())

    @property
    def complete(self) -> bool:
        return all(self.outcome(task).lemma for task in self.tasks)

    def lemmas(self) -> dict[str, Lemma]:
        """Those that the top block's lemma rests on, callees first."""
        needed, lemmas = {self.tree.digest}, {}
        for task in reversed(self.tasks):
            if task.block.digest in needed and (lemma := self.outcome(task).lemma):
                lemmas[task.block.digest] = lemma
                needed.update(lemma.uses)
        return dict(reversed(lemmas.items()))

    def _visible(self, block: Block) -> frozenset[str]:
        """The contracts that a block's lemma meets, in its body and in the blocks that it opens."""
        too_weak = self.too_weak.get(block.digest, ())
        seen: set[str] = set()
        uses, pending = set(), [block]
        while pending:
            for callee in pending.pop().callees:
                if callee.digest not in self.opened and callee.digest not in too_weak:
                    uses.add(callee.digest)
                elif callee.digest not in seen:
                    seen.add(callee.digest)
                    pending.append(callee)
        return frozenset(uses)
