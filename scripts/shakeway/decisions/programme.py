"""The chosen retrofits as an owner's tables: what each step costs and pays, and where to stop."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shakeway.assets.bridges.model import Bridges
from shakeway.base.arrays import Flags, Floats
from shakeway.decisions.benefits import Scores
from shakeway.decisions.costs import BridgeCosts
from shakeway.decisions.exchanges import Choice
from shakeway.study.decisions import Retrofit

# What the bridges of one step share equally.
_GAINS = ["avoided_delay_hours", "avoided_repair", "annual_benefit", "benefit"]


@dataclass(frozen=True)
class Programme:
    """Without the retrofits' costs, or their life, what rests on those stays empty."""

    stock: Bridges
    costs: BridgeCosts
    settings: Retrofit
    choice: Choice
    scores: Scores

    def ranking(self, saving: Floats, hour_value: float) -> pd.DataFrame:
        alone = self.choice.alone
        gains = {
            "avoided_delay_hours": (alone - saving) / (hour_value or np.nan),
            "avoided_repair": saving,
            "annual_benefit": alone,
        }
        table = self._named().assign(**gains).iloc[np.argsort(-alone, kind="stable")]
        return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="rank")).reset_index()

    def steps(self) -> pd.DataFrame:
        steps, gains = self.choice.steps, self.scores.steps
        sizes = {
            "step": np.arange(len(steps)) + 1,
            "bridges": np.array(list(map(len, steps)), int),
            "cost": np.array([self.costs.retrofit[step].sum() for step in steps], float),
        }
        table = pd.DataFrame(sizes).join(gains)
        table["benefit"] = gains["annual_benefit"] * (self.settings.present_value or np.nan)
        table["benefit_cost_ratio"] = table["benefit"] / table["cost"]
        summed = table[["bridges", "cost", "annual_benefit", "benefit"]].cumsum()
        net = summed["benefit"] - summed["cost"]
        return table.join(summed.add_prefix("total_")).assign(net_benefit=net)

    def bridges(self) -> pd.DataFrame:
        steps = self.steps()
        steps[_GAINS] = steps[_GAINS].div(steps["bridges"], axis=0)
        of_bridges = steps.loc[steps.index.repeat(steps["bridges"])].reset_index()
        named = self._named().iloc[np.concatenate([np.zeros(0, int), *self.choice.steps])]
        parts = (
            of_bridges[["step"]],
            named.reset_index(drop=True),
            of_bridges[[*_GAINS, "benefit_cost_ratio"]],
        )
        return pd.concat(parts, axis=1)

    def summary(self, sets: Mapping[str, Flags]) -> dict[str, Any]:
        strategies, factor = {}, self.settings.present_value or np.nan
        for name, score in self.scores.strategies.items():
            cost = self.costs.retrofit[sets[name]].sum() if name in sets else 0.0
            money = {
                "cost": cost,
                "benefit": factor * score["annual_benefit"],
                "benefit_error": factor * score["annual_benefit_error"],
                "benefit_cost_ratio": factor * score["annual_benefit"] / (cost or np.nan),
            }
            strategies[name] = score | {
                key: None if np.isnan(value) else float(value) for key, value in money.items()
            }
        return {
            **self.settings.values("budget", "strengthening", "life_years", "discount_rate"),
            "budget_in": "money" if self.costs.is_budget_money(self.settings) else "bridges",
            "bridges": strategies["chosen"]["bridges"],
            "start": self.choice.start,
            "trust": self.choice.trust,
            **self.scores.basis,
            "best_stop": self._best_stop(),
            "strategies": strategies,
        }

    def _best_stop(self) -> dict[str, float] | None:
        """The step with the most net benefit, or step 0 if none pays."""
        steps = self.steps()
        if steps["net_benefit"].isna().all():
            return None
        columns = ["step", "total_bridges", "total_cost", "total_benefit", "net_benefit"]
        (best,) = steps.loc[[steps["net_benefit"].idxmax()], columns].to_dict("records")
        pays = best["net_benefit"] > 0
        return {name.removeprefix("total_"): value if pays else 0 for name, value in best.items()}

    def _named(self) -> pd.DataFrame:
        stock = self.stock
        return pd.DataFrame(
            {"bridge_id": stock.ids, "name": stock.names, "cost": self.costs.retrofit}
        )
