"""Writes the network's performance on `recovery.days`, and its sum over the recovery."""

from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.network.model import Network
from shakeway.base.curves import curve_of, spaced_return_periods
from shakeway.base.parallel import in_order
from shakeway.base.streams import stream
from shakeway.damage.links import LinkModel
from shakeway.damage.roads import Roads
from shakeway.damage.store import read_damage
from shakeway.decisions.delays import METRICS, DelayMeter
from shakeway.decisions.recovery import Repairs
from shakeway.decisions.sample import Population
from shakeway.files.results import write_csv, write_json
from shakeway.shaking.maps.plan import MapPlan
from shakeway.study.damage import Damage
from shakeway.study.decisions import Recovery
from shakeway.study.network import Assignment
from shakeway.study.settings import ReturnPeriods
from shakeway.traffic.assignment import Assigner


def main(
    damage: list[Path],
    plan: Path,
    network: Path,
    bridge_links: Path,
    roads: Path | None,
    curves: Path,
    expected: Path,
    totals: Path,
    settings: Recovery,
    linking: Damage,
    assignment: Assignment,
    periods: ReturnPeriods,
    seed: int,
    threads: int,
) -> None:
    model, random = LinkModel(BridgeLinks.load(bridge_links), linking), stream(seed, "recovery")
    sample = Population(damage, MapPlan.load(plan), model).sample(settings.maps, random)
    harm, meter = (
        sample.pick(read_damage(damage)),
        DelayMeter(Assigner(Network.load(network), assignment), model, threads),
    )
    road_of_link = Roads.load(roads).road_of_link if roads else None
    repairs = Repairs(harm, linking.states, settings, random, road_of_link)
    days = repairs.days(settings.days)
    values = np.array(
        list(
            in_order(lambda day: meter.measure(repairs.left_on(day)), days.tolist(), 1, "recovery")
        )
    )
    total = np.trapezoid(values[:, 0] @ sample.rate, days) * settings.hours_per_day
    # Day 0 is before any repair, as in the risk curves. HAZUS's curves start a little above zero.
    days[0], values[0] = 0, meter.measure(harm)
    years = spaced_return_periods(periods.shortest, periods.longest)
    tables = [
        pd.DataFrame(
            {
                "day": day,
                "metric": metric,
                "return_period": years,
                "value": curve_of(each, sample.rate, years),
            }
        )
        for day, on_day in zip(days, values, strict=True)
        if day == 0 or day in settings.days
        for metric, each in zip(METRICS, on_day, strict=True)
    ]
    write_csv(curves, pd.concat(tables))
    means = pd.DataFrame(values @ sample.rate, columns=METRICS).drop(
        columns="travel_time_increase_pct"
    )
    write_csv(
        expected, means.add_prefix("expected_").set_axis(pd.Index(days, name="day")).reset_index()
    )
    write_json(
        totals,
        {
            "expected_total_delay_hours": float(total),
            "hours_per_day": settings.hours_per_day,
            "maps": len(sample.rate),
        },
    )
