"""The metrics' names in figures and messages."""

METRIC_LABELS = {
    "bridges_damaged_pct": "Bridges damaged (%)",
    "travel_time_increase_pct": "Travel time increase (%)",
    "lost_trips": "Lost trips",
    "delay_hours": "Delay (vehicle-hours)",
    "vehicle_distance_increase_pct": "Vehicle distance increase (%)",
    "connectivity_loss_pct": "Routes cut (%)",
    "max_flow_loss_pct": "Maximum flow lost (%)",
    "shortest_path_increase_pct": "Shortest path increase (%)",
}


def metric_label(name: str) -> str:
    """Users' own metrics keep the names that they gave."""
    return METRIC_LABELS.get(name, name)
