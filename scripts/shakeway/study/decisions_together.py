"""What the sections of decisions need of each other, and of the rest of a study."""

from collections.abc import Collection, Sequence

from shakeway.study.damage import HAZUS_STATES
from shakeway.study.decisions import Access, Losses, Recovery, Retrofit
from shakeway.study.network import Network

_OF_MONEY = ("budget_in", "cost_share", "life_years", "assignments")


def check_decisions(
    losses: Losses | None,
    access: Access | None,
    retrofit: Retrofit | None,
    recovery: Recovery | None,
    network: Network,
    states: Sequence[str],
    is_conditional: bool,
) -> None:
    if recovery or losses:
        own = recovery.restoration_days if recovery else {}
        _check_states("recovery.restoration_days", "times", own, states)
    if losses:
        _check_states("losses.repair_ratios", "ratios", losses.repair_ratios, states)
    if retrofit and not losses and (idle := retrofit.given(*_OF_MONEY)):
        raise ValueError(f"`retrofit.{idle[0]}` needs `losses`. Add that section, or remove it.")
    if retrofit and retrofit.life_years and is_conditional:
        raise ValueError(
            "`retrofit.life_years` needs losses by the year, and this earthquake has no rate. "
            "Give it one, or remove the life and the discount rate."
        )
    if recovery and recovery.assignments and not (recovery.crews or losses):
        raise ValueError("`recovery.assignments` needs `crews` or `losses`. Add one, or remove it.")
    has_zones = network.zones or (network.published and network.published.name == "bay_area_1454")
    if not has_zones and (access or (losses and losses.split_by)):
        needy = "access" if access else "losses.split_by"
        raise ValueError(f"`{needy}` needs a table of the zones. Add `network.zones`.")


def _check_states(key: str, what: str, own: Collection[str], states: Sequence[str]) -> None:
    unknown = [state for state in own if state not in states]
    if odd := unknown + [state for state in states if state not in (*own, *HAZUS_STATES)]:
        raise ValueError(
            f"`{key}` and `damage.states` differ in {odd[0]!r}. "
            f"Give {what} for the states that are not HAZUS's, and no others."
        )
