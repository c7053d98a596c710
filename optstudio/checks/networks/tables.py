"""Transport plans by their prices u and v, and games by the two players' guarantees."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from optstudio.checks.networks.evidence import Rejected, node_set, numbers, rejecting, require
from optstudio.checks.verdict import Verdict, checks
from optstudio.display.detail import Cell, Table
from optstudio.display.network import LazyRows, NodeMark
from optstudio.model.claim import Claim
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.tables import Game, Transport
from optstudio.model.numbers import Number, is_exact, show, show_list

# The guarantees of rounded mixes may differ by this share of the payoffs that they meet.
_TOLERANCE = 1e-9


@checks(lambda problem: isinstance(problem, Transport))
@rejecting
def check_transport(problem: Transport, claim: Claim) -> Verdict:
    if claim.outcome == "infeasible":
        return _shortage(problem, node_set(claim, problem.network))
    require(claim.outcome != "unbounded", "a transport plan is always bounded")
    (m, n), sign = problem.shape, problem.sign
    x = numbers(claim.x, m * n, "a plan")
    plan = [x[i * n : (i + 1) * n] for i in range(m)]
    unused = [supply - sum(row) for supply, row in zip(problem.supplies, plan, strict=True)]
    unmet = [demand - sum(x[j::n]) for j, demand in enumerate(problem.demands)]
    is_full = not any(unused if problem.has_spare_columns else unmet)
    require(is_full and min(*x, *unused, *unmet) >= 0, "its plan breaks a supply or a demand")
    u, v = _prices(problem, claim)
    total: Exact = 0
    for i, row in enumerate(problem.entries):
        for j, entry in enumerate(row):
            if entry is None:
                require(not plan[i][j], "its plan uses a closed cell")
            elif u[i] + v[j] > sign * entry:
                raise Rejected(f"x[{i + 1},{j + 1}] has a negative reduced cost")
            else:
                total += entry * plan[i][j]
    amounts = [*problem.supplies, *problem.demands]
    bound = sum(amount * price for amount, price in zip(amounts, u + v, strict=True))
    require(bound == sign * total, "its prices do not add up to its cost")
    names = [f"supply{i + 1}" for i in range(m)] + [f"demand{j + 1}" for j in range(n)]
    prices = [sign * price for price in u + v]
    word, relation = ("profit", "≥") if problem.maximize else ("cost", "≤")
    return Verdict(
        "optimal",
        f"The {'greatest' if problem.maximize else 'least'} {word} is {show(total)}.",
        claim.x,
        Fraction(total),
        dict(zip(names, prices, strict=True)),
        {"checked": "potentials", "arithmetic": "exact", "gap": 0.0},
        f"The plan is feasible. The shadow prices u and v have u + v {relation} {word} in every "
        f"open cell, so no plan beats Σ supply·u + Σ demand·v, which is {show(total)} too.",
        tables=[
            _plan_table(problem, plan, unused),
            Table(
                "",
                ["shadow price"],
                [[p] for p in prices],
                problem.row_names + problem.column_names,
            ),
        ],
    )


def _prices(problem: Transport, claim: Claim) -> tuple[list[Exact], list[Exact]]:
    """u and v, shifted so that a dummy's price is 0. Where some may be unused, they are ≤ 0."""
    (m, n), count = problem.shape, len(problem.network.nodes)
    potentials = numbers(claim.evidence.get("potentials"), count, "prices")
    base = potentials[-1 if count > m + n else 0]
    u = [potential - base for potential in potentials[:m]]
    v = [base - potential for potential in potentials[m : m + n]]
    if problem.surplus:
        require(max(v if problem.has_spare_columns else u) <= 0, "a price has the wrong sign")
    return u, v


def _plan_table(problem: Transport, plan: Sequence[Sequence[Exact]], unused: list[Exact]) -> Table:
    if problem.is_assignment:
        pairs = [(i, j) for i, row in enumerate(plan) for j, amount in enumerate(row) if amount]
        rows = [[problem.column_names[j], problem.entries[i][j]] for i, j in pairs]
        columns = ["assigned to", "profit" if problem.maximize else "cost"]
        return Table("", columns, rows, [problem.row_names[i] for i, _ in pairs])
    spare = problem.surplus > 0

    def cells(i: int) -> list[Cell]:
        return [*(amount or None for amount in plan[i]), *[unused[i]] * spare]

    columns = [*problem.column_names, *["unused"] * spare]
    return Table("", columns, LazyRows(range(len(plan)), cells), problem.row_names)


def _shortage(problem: Transport, cut: set[int]) -> Verdict:
    """Hall's condition: some lines need more than all of their open partners have."""
    (m, n), entries = problem.shape, problem.entries
    if problem.has_spare_columns:
        needy = [i for i in range(m) if i in cut]
        partners = [m + j for j in range(n) if any(entries[i][j] is not None for i in needy)]
    else:
        needy = [m + j for j in range(n) if m + j not in cut]
        partners = [i for i in range(m) if any(entries[i][k - m] is not None for k in needy)]
    amounts = [*problem.supplies, *problem.demands]
    names = problem.row_names + problem.column_names
    need, offer = (sum(amounts[k] for k in lines) for lines in (needy, partners))
    require(need > offer, "its cut shows no shortage")
    who, whom = (show_list(names[k] for k in lines) for lines in (needy, partners))
    return Verdict(
        "infeasible",
        f"No plan is feasible: the need at {who} is {show(need)}, and {show(offer)} is on offer.",
        certificate={
            "checked": "cut",
            "cut": [names[k] for k in needy],
            "shortfall": Fraction(need - offer),
        },
        proof=(f"Open cells lead there only from {whom}." if whom else "No open cell leads there.")
        + " To share out a shortage, add a row that supplies it." * (not problem.is_assignment),
        marks=[NodeMark(k, role="bad", bold=True) for k in needy],
    )


@checks(lambda problem: isinstance(problem, Game))
@rejecting
def check_game(game: Game, claim: Claim) -> Verdict:
    require(claim.outcome in ("optimal", "feasible"), "every matrix game has a value")
    (m, n), exactly = game.shape, is_exact(claim.x)
    kind, slack = (object, 0) if exactly else (float, _TOLERANCE)
    x = np.array(numbers(claim.x, m + n, "two mixes"), dtype=kind)
    rows, columns, payoffs = x[:m], x[m:], np.array(game.entries, dtype=kind)
    is_mix = x.min() >= 0 and max(abs(rows.sum() - 1), abs(columns.sum() - 1)) <= slack / 1000
    require(is_mix, "its probabilities do not sum to 1")
    against_rows, against_columns = rows @ payoffs, payoffs @ columns
    low, high = against_rows.min(), against_columns.max()
    allowed = 0 if exactly else slack * (rows @ abs(payoffs) @ columns)
    require(high - low <= allowed, f"one player secures {show(low)}, the other only {show(high)}")
    value: Number = Fraction(low) if exactly else float(low + high) / 2
    is_pure = np.count_nonzero(x) == 2
    return Verdict(
        "optimal",
        f"The game's value is {show(value)}, "
        f"{'at a saddle point' if is_pure else 'in mixed strategies'}.",
        claim.x,
        value,
        certificate={
            "checked": "guarantees",
            "arithmetic": "exact" if exactly else "floating point",
            "row_player_gets_at_least": low,
            "column_player_pays_at_most": high,
            "gap": float(high - low),
        },
        proof=f"Whatever the other does, the row player gets at least {show(low)} on average, and "
        f"the column player pays at most {show(high)}. So neither can do better.",
        tables=[
            Table(title, ["probability", "payoff"], np.column_stack(cells).tolist(), names)
            for title, cells, names in (
                ("Row player", (rows, against_columns), game.row_names),
                ("Column player", (columns, against_rows), game.column_names),
            )
        ],
    )
