"""The columns of links, demand and nodes, under every header that we accept."""

from shakeway.files.tables import Column
from shakeway.units import HOURS, KILOMETRES

LINK_ID = Column.named("link_id", "link", "edge_id", "id")
FROM_NODE = Column.named("from_node", "from_node_id", "from", "init_node", "a_node", "tail")
TO_NODE = Column.named("to_node", "to_node_id", "to", "term_node", "b_node", "head")
FREE_FLOW = Column.in_units(
    **{f"free_flow{time}_{unit}": HOURS[unit] for time in ("", "_time") for unit in HOURS}
)
CAPACITY = Column.named("capacity_veh_h", "capacity_vph", "capacity")
LENGTH = Column.in_units(**{f"length_{unit}": factor for unit, factor in KILOMETRES.items()})
B = Column.named("bpr_b", "b", "bpr_alpha", "alpha")
POWER = Column.named("bpr_power", "power", "bpr_beta", "beta")
TOLL = Column.named("toll")

ORIGIN = Column.named("origin", "origin_id", "from_zone", "from")
DESTINATION = Column.named("destination", "destination_id", "to_zone", "to")
TRIPS = Column.named("trips", "daily_trips", "hourly_trips", "demand")

NODE_ID = Column.named("node_id", "node", "id")
