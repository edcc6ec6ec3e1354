package history

import (
	"fmt"

	"saraband/field/energy"
)

// Books returns the sum of the nodes' books, as of the round's start.
func (r *Round) Books() (sum energy.Books) {
	for i := range r.Nodes {
		b := &r.Nodes[i].Books
		sum.Harvested, sum.Spent, sum.Spilled = sum.Harvested+b.Harvested, sum.Spent+b.Spent, sum.Spilled+b.Spilled
	}
	return sum
}

// DescribeBooks says what a field's nodes have harvested, or nothing if they keep no books.
func DescribeBooks(b energy.Books) string {
	if b == (energy.Books{}) {
		return ""
	}
	return fmt.Sprintf("Harvested %.1f Ah, of which %.1f Ah met a full battery. The nodes that harvest spent %.1f Ah.",
		b.Harvested/1000, b.Spilled/1000, b.Spent/1000)
}
