package swarm

import (
	"cmp"
	"slices"
)

// balance gives each node an owner, so that no two shares differ by more than
// one, and moves as few nodes as that allows. The caller must hold c.mu.
func (c *Coordinator) balance() {
	if !c.needsBalance || len(c.members) == 0 {
		return
	}
	// An unassigned node stays with the swarm that is running it, as after a server restart.
	owned := make(map[*member]int, len(c.members))
	for i, n := range c.nodes {
		if c.owners[i] == nil {
			if at := slices.IndexFunc(c.members, func(m *member) bool { return m.holds[n.ID] }); at >= 0 {
				c.owners[i] = c.members[at]
			}
		}
		owned[c.owners[i]]++
	}
	if !c.assigning() {
		return // more swarms may be about to report
	}
	c.needsBalance = false

	// The remainder of the division goes to the swarms that already have the most.
	ranked := slices.Clone(c.members)
	slices.SortStableFunc(ranked, func(a, b *member) int { return cmp.Compare(owned[b], owned[a]) })
	room := make(map[*member]int, len(ranked))
	for rank, m := range ranked {
		room[m] = (len(c.nodes)+len(ranked)-1-rank)/len(ranked) - owned[m]
	}

	// Swarms with too many nodes first give up those that they have not started.
	for _, running := range []bool{false, true} {
		for i, owner := range c.owners {
			if owner != nil && room[owner] < 0 && owner.holds[c.nodes[i].ID] == running {
				c.owners[i] = nil
				room[owner]++
			}
		}
	}
	// Round-robin assignment scatters each share, so that a lost swarm leaves no large hole.
	turn := 0
	for i, owner := range c.owners {
		for ; owner == nil; turn++ {
			if m := ranked[turn%len(ranked)]; room[m] > 0 {
				owner, c.owners[i] = m, m
				room[m]--
			}
		}
	}
}
