"""What a run prints when it ends."""

import json
import sys
from pathlib import Path
from typing import Any

from shakeway.base.errors import ERROR_MARK, counted
from shakeway.base.labels import metric_label
from shakeway.report.wording import share_avoided

_HEADLINE_METRICS = ("bridges_damaged_pct", "travel_time_increase_pct", "lost_trips")


def logs_since(root: Path, since: float) -> list[Path]:
    # File times can lag the clock by a tick of the kernel.
    logs = root.glob("**/logs/**/*.log")
    return sorted(log for log in logs if log.stat().st_mtime >= since - 0.02)


def print_success(root: Path) -> None:
    """The headline numbers, unless a later job has outdated them, and where the results are."""
    summary, lines = root / "summary.json", []
    if summary.exists() and not _is_outdated(summary):
        lines = headline(json.loads(summary.read_text(encoding="utf-8")))
    elif (intact := root / "intact.json").exists() and not _is_outdated(intact):
        lines = [_intact_line(json.loads(intact.read_text(encoding="utf-8")))]
    elif (model := root / "variogram/model.json").exists():
        lines = _variogram_lines(json.loads(model.read_text(encoding="utf-8")))
    if lines and (root / "report.html").exists() and summary.exists():
        lines.append(f"The report is {root.absolute() / 'report.html'}")
    print("\n".join(["", *lines, f"Results are in {root.absolute()}"]), flush=True)


def print_failure(root: Path, since: float) -> None:
    """Repeat the jobs' errors, which Snakemake's own report has pushed off the screen."""
    errors = {}
    for log in logs_since(root, since):
        text = "\n" + log.read_text(encoding="utf-8", errors="replace")
        if message := text.partition(f"\n{ERROR_MARK}")[2].strip():
            errors[message] = log
    for message in errors:
        print(f"\n{ERROR_MARK}{message}", file=sys.stderr)
    print("\nFinished steps are kept, and the same command resumes.", file=sys.stderr, flush=True)


def headline(summary: dict[str, Any]) -> list[str]:
    caveats = {"synthetic": " (synthetic data)", "estimated_demand": " (estimated demand)"}
    lines = [summary["name"] + "".join(text for key, text in caveats.items() if summary.get(key))]
    if selection := summary.get("selection"):
        counts = ", ".join(
            counted(summary[f"{noun}s"], noun) for noun in ("rupture", "site", "map")
        )
        scores = {"MHCE": "mhce", "proxy MPMCE": "mpmce_proxy", "travel time MPMCE": "mpmce_target"}
        errors = [f"{a} {selection[b]:.1%}" for a, b in scores.items() if selection[b] is not None]
        lines += [
            counts,
            f"Subset: {selection['maps']} maps by {selection['method']}; {', '.join(errors)}",
        ]
    if "variogram" in summary:
        lines += _variogram_lines(summary["variogram"])
    if "intact" in summary:
        lines.append(_intact_line(summary["intact"]))
    if risk := {
        name: summary["risk"][name] for name in _HEADLINE_METRICS if name in summary.get("risk", {})
    }:
        periods = next(iter(risk.values()))["by_return_period"]
        title = (
            "Chance, given the earthquake" if summary["conditional"] else "Return period (years)"
        )
        heads = [f"1 in {period}" if summary["conditional"] else period for period in periods]
        lines += ["", f"{title:<32}" + "".join(f"{head:>11}" for head in heads)]
        for name, metric in risk.items():
            values = (each["value"] for each in metric["by_return_period"].values())
            cells = "".join(f"{value:>11,.{int(name.endswith('_pct'))}f}" for value in values)
            lines.append(f"{metric_label(name):<32}{cells}")
    if retrofit := summary.get("retrofit"):
        shares = (
            f"{name} {share_avoided(each)}"
            for name, each in retrofit["strategies"].items()
            if name != "none"
        )
        lines += [
            "",
            f"Expected delay avoided by retrofitting {counted(retrofit['bridges'], 'bridge')}, "
            "with 95% margins:",
            f"  {', '.join(shares)}",
        ]
    if recovery := summary.get("recovery"):
        lines.append(
            "Expected delay, summed over the recovery: "
            f"{recovery['expected_total_delay_hours']:,.0f} vehicle-hours"
        )
    return [*lines, ""]


def _variogram_lines(model: dict[str, Any]) -> list[str]:
    lines = ["Fitted ranges ({form}, {fit}, {estimator}):".format(**model)]
    lines += [f"  {measure:<10}{km:8.1f} km" for measure, km in model["range_km"].items()]
    if model["line"]:
        lines.append("  b(T) = {intercept_km:.1f} {slope_km_per_s:+.1f} T".format(**model["line"]))
    return lines


def _intact_line(intact: dict[str, Any]) -> str:
    line = f"Intact network: {intact['vehicle_hours']:,.1f} vehicle-hours"
    if "gap" in intact:
        line += f", relative gap {intact['gap']:.1e}" + (
            "" if intact["converged"] else " (not converged)"
        )
    return line


def _is_outdated(result: Path) -> bool:
    """Whether a job that does not merely check, draw or export has run since."""
    harmless = (
        "check_",
        "plot_",
        "draw_",
        "export_",
        "build_",
        "write_",
        "compare_",
        "assign_closures",
        "summarise",
    )
    later = logs_since(result.parent, result.stat().st_mtime + 1)
    own = (log.relative_to(result.parent).parts for log in later)
    return any(
        not parts[parts.index("logs") + 1].startswith(harmless)
        for parts in own
        if parts[0] != "sweep"
    )
