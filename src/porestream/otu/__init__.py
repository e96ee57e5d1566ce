"""OTUs from a read stream: the reduced overlap graph and what is built on it."""
