"""Find the anchors that several molecules share, such as the backbone of related plasmids, and undo their bridges.

Such an anchor has the depth of a plasmid, and the first reads to leave it may all be of one molecule.
"""

from porestream.resolve import thresholds
from porestream.resolve.refine.bundles import Bundle
from porestream.resolve.refine.walks import Walks
from porestream.resolve.resolver import Resolver


def demote_shared_anchors(resolver: Resolver, walks: Walks) -> None:
    """Make repeats of the anchors whose reads go two ways. A chromosome's scaffolds are left to the usual rules."""
    anchors, on_chromosome = resolver.scaffolds.anchors, resolver.chromosome_anchors()
    shared, leads_to = [], {}
    for anchor in sorted(anchors.keys() - on_chromosome):
        ways = [follow_to_anchor(resolver, walks, end) for end in (2 * anchor, 2 * anchor + 1)]
        leads_to[anchor] = [reached for _, reached in ways]
        if any(splits for splits, _ in ways):
            shared.append(anchor)
    # If all reads of a shared anchor go on to another, that is in the same molecules.
    for anchor in shared:
        shared += [other for other in dict.fromkeys(leads_to[anchor]) if other in leads_to and other not in shared]
    for anchor in shared:
        resolver.demote(anchor)


def follow_to_anchor(resolver: Resolver, walks: Walks, end: int) -> tuple[bool, int | None]:
    """Return whether the reads that leave an end split before the next anchor, and else that anchor, if any."""
    bundle = Bundle(resolver.graph, end, walks.visits(end))
    while (fork := bundle.fork()).agreeing >= thresholds.MIN_READS_FOR_ANY_JOIN and not fork.others:
        bundle.advance(fork)
        if bundle.nodes[-1] >> 1 in resolver.scaffolds.anchors:
            return False, bundle.nodes[-1] >> 1
    return bool(fork.others), None


def release_repeats(resolver: Resolver) -> None:
    """Undo the bridges of the former anchors. Their two sides may have been joined by reads of different copies."""
    scaffolds = resolver.scaffolds
    for segment in sorted({node >> 1 for node in scaffolds.scaffold_of} - scaffolds.anchors.keys()):
        for end in (2 * segment, 2 * segment + 1):
            if end in scaffolds.bridges:
                resolver.unjoin(scaffolds.bridges[end])
