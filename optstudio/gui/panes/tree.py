"""The search tree, with the region beside it. A click on a node goes to its step."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from optstudio.display.detail import TreeNode
from optstudio.display.marks import Mark, Point
from optstudio.display.question import Pick
from optstudio.geometry.trees import Layout, lay_out
from optstudio.gui.paint.picture import Figure
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.cursor import explained
from optstudio.gui.state.figures import Figures
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, splitter, tooltip
from optstudio.gui.widgets.canvas import Canvas
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.model.program import Program
from optstudio.scenes.scene import REACH

_HINT = "Click a node to see its subproblem; the arrow keys walk the tree. The wheel zooms."
_HAS_TREE: dict[str, bool] = {}  # by method, so that the tab stays while a run starts afresh


class TreeCanvas(Canvas):
    clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.has_axes = self.equal_scales = False
        self.nodes: dict[int, TreeNode] = {}  # with those that later steps will add
        self.current: int | None = None
        self.is_fitted = True
        self.is_over = False  # then no node is the current one
        self._present: Sequence[TreeNode] = ()
        self._layout = Layout({})
        self._pressed: QPointF | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Tree")

    def show_tree(self, present: Sequence[TreeNode], final: Sequence[TreeNode], step: int) -> None:
        """Nodes keep the places that they have in the final tree, so that nothing jumps."""
        if not {node.id for node in present} <= {node.id for node in final}:
            final = present
        self._present, self.nodes = present, {node.id: node for node in final}
        self._layout = lay_out(final)
        seen = [n for n in present if n.role != "model" and n.step is not None and n.step <= step]
        self.current = max(seen, key=lambda node: node.step or 0).id if seen else None
        if self.is_fitted:
            self.box = self._layout.box
        self.update()

    def moved(self) -> None:
        self.is_fitted = False

    def figure(self) -> Figure:
        layout, present = self._layout, {node.id for node in self._present}
        later = [node for node in self.nodes.values() if node.id not in present]
        size = layout.disc(self.viewport)
        marks: list[Mark] = [replace(link, dashed=True) for link in layout.links(later)]
        marks += [Point(layout.places[node.id], size=size / 2.5, role="muted") for node in later]
        if self.current is not None and not self.is_over:
            marks.append(Point(layout.places[self.current], size=size + 9, role="path"))
        return Figure([*marks, *layout.marks(self._present, self.viewport)], None)

    def position_of_node(self, id: int) -> QPointF:
        return self.position_of(self._layout.places[id])

    def node_at(self, position: QPointF) -> TreeNode | None:
        viewport, point = self.viewport, self.point_at(position)
        distances = {i: viewport.pixels_between(p, point) for i, p in self._layout.places.items()}
        nearest = min(distances, key=distances.__getitem__, default=None)
        reach = max(self._layout.disc(viewport) / 2 + 2, REACH)
        return None if nearest is None or distances[nearest] > reach else self.nodes[nearest]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and (event.position() - self._pressed).manhattanLength() < 4:
            return
        self._pressed = None
        super().mouseMoveEvent(event)
        node = self.node_at(event.position())
        shapes = Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if node else shapes.ArrowCursor)
        shown = next((each for each in self._present if node and each.id == node.id), None)
        parts = [f"Node {shown.id}", shown.edge_label, shown.label, shown.note] if shown else []
        if text := " · ".join(filter(None, parts)):
            QToolTip.showText(event.globalPosition().toPoint(), tooltip(text), self)
        else:
            QToolTip.hideText()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pressed, self._pressed = self._pressed, None
        if pressed is not None and (node := self.node_at(pressed)):
            self.clicked.emit(node.id)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        here = self.nodes.get(-1 if self.current is None else self.current)
        below = [n.id for n in self.nodes.values() if n.parent == self.current]
        targets = {
            Qt.Key.Key_Up: [here.parent] if here and here.parent is not None else [],
            Qt.Key.Key_Down: below[:1],
            Qt.Key.Key_Left: below[:1],
            Qt.Key.Key_Right: below[-1:],
        }
        if (ids := targets.get(Qt.Key(event.key()))) is None:
            super().keyPressEvent(event)
        elif ids:
            self.clicked.emit(ids[0])


class _RegionCanvas(Canvas):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._figures = workspace, Figures(workspace)
        self.is_fitted = True
        self.setAccessibleName("Region")

    def moved(self) -> None:
        self.is_fitted = False

    def refit(self) -> None:
        if self.is_fitted:
            self.box = self._figures.box()
            self.equal_scales = self._workspace.scene.equal_scales(self.box)
        self.update()

    def figure(self) -> Figure:
        return self._figures.figure(self.viewport)


@PANES.add
class TreePane(Pane):
    id = "tree"
    area = "picture"
    order = 30
    watches = ~(Aspect.TEXT | Aspect.TOOL)
    node_clicked = Signal(int)

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        """It applies to the methods whose first step has a tree."""
        if (trace := workspace.cursor.trace) is None:
            return None
        method = trace.attempt.method
        if method.family == "Integer" and method.id not in _HAS_TREE and len(trace):
            _HAS_TREE[method.id] = bool(explained(trace.entries[0]).tree)
        return "Tree" if _HAS_TREE.get(method.id) else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.canvas, self.region = TreeCanvas(), _RegionCanvas(workspace)
        self.canvas.clicked.connect(self._clicked)
        parts = splitter(Qt.Orientation.Horizontal, (self.canvas, 420, 3), (self.region, 330, 2))
        self.setLayout(column(parts))

    @property
    def hint(self) -> str:
        return _HINT

    def _clicked(self, id: int) -> None:
        step, practice = self.canvas.nodes[id].step, self.workspace.practice
        if practice is not None and practice.question is not None:
            self.workspace.pick(Pick("tree", id))
        elif step is not None:
            self.workspace.go_to_step(step)
        self.node_clicked.emit(id)

    def refresh(self, changed: Aspect) -> None:
        workspace, cursor = self.workspace, self.workspace.cursor
        if Aspect.FRAME in changed:
            self.canvas.is_fitted = self.region.is_fitted = True

        if changed & (Aspect.CURSOR | Aspect.RUN | Aspect.FRAME):
            entry, present = cursor.entry, cursor.detail.tree
            last = cursor.trace.entries[-1] if cursor.trace and not workspace.is_busy else entry
            final = present if last is None or last is entry else explained(last).tree
            self.canvas.is_over = (
                entry is not None
                and entry is last
                and not any(node.role in ("model", "focus") for node in present)
            )
            self.canvas.show_tree(present, final, entry.number if entry else 0)
        problem = workspace.problem
        is_flat = isinstance(problem, Program) and len(problem.variables) <= 2
        self.region.setVisible(is_flat and workspace.scene.has_picture)
        if is_flat:
            self.region.refit()
