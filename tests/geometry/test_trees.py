import random
from itertools import combinations

from optstudio.display.detail import TreeNode
from optstudio.geometry.trees import lay_out


def test_nodes_keep_apart_and_parents_stand_above_the_middle_of_their_children():
    for seed in range(20):
        dice, nodes, leaves = random.Random(seed), [TreeNode(0, None, "")], [0]
        for _ in range(25):
            parent = leaves.pop(dice.randrange(len(leaves)))
            leaves += [len(nodes), len(nodes) + 1]
            nodes += [TreeNode(id, parent, "") for id in leaves[-2:]]
        places = lay_out(nodes).places
        assert all(
            a[1] != b[1] or abs(a[0] - b[0]) >= 1 for a, b in combinations(places.values(), 2)
        )
        for left, right in zip(nodes[1::2], nodes[2::2], strict=True):
            (x, y), (other, _) = places[left.id], places[right.id]
            assert x < other and places[left.parent] == ((x + other) / 2, y + 1)
