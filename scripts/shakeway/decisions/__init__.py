"""Which bridges to strengthen, and how long the network takes to recover."""
