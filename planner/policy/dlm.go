package policy

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/internal/cells"
)

// dlm is Distributed Lifetime Maximisation, reconstructed from section 6 of the
// SARA paper. Every node counts as a full disk of its offered radius. The node with
// the least weight per newly covered circle crossing wakes, until all crossings
// are covered. No node goes back to sleep, even if later ones make it redundant.
type dlm struct {
	interval time.Duration

	// Cached for as long as the layout is the same.
	layout    *Layout
	crossings *cells.Crossings
	gauge     *Gauge
}

func (d *dlm) Plan(f *Field) []geom.Metres {
	if plain := f.Layout.Plain(); d.layout != plain {
		d.layout, d.crossings, d.gauge = plain, plain.cells().Crossings(), plain.Gauge()
	}
	offers := f.Offers()
	d.crossings.Reset(offers)
	radii := make([]geom.Metres, len(offers))

	// Lazy greedy: prices only rise, so the top bid is the best if its price is current.
	bids := d.initialBids(f)
	heap.Init(&bids)
	var skipped []dlmBid
	for len(bids) > 0 {
		best := &bids[0]
		open := d.crossings.Open(best.node)
		switch price := best.weight / float64(max(open, 1)); {
		case open == 0:
			skipped = append(skipped, *best)
			heap.Pop(&bids)
		case price > best.price:
			best.price = price
			heap.Fix(&bids, 0)
		default:
			radii[best.node] = offers[best.node]
			d.crossings.TickOff(best.node)
			heap.Pop(&bids)
		}
	}

	// Crossings miss an isolated disk, and the edge of ground that no node can
	// cover. Wake each node that still adds coverage, the lowest weight first.
	slices.SortFunc(skipped, func(a, b dlmBid) int { return cmp.Or(cmp.Compare(a.weight, b.weight), a.node-b.node) })
	for _, bid := range skipped {
		if d.gauge.Least(bid.node, offers[bid.node], radii) > 0 {
			radii[bid.node] = offers[bid.node]
		}
	}
	return radii
}

// initialBids weighs each living node: mu^(share of its energy spent) / its
// starting energy, with mu = 4 * nodes * battery life.
func (d *dlm) initialBids(f *Field) dlmBids {
	mu := 4 * float64(len(f.Nodes)) * d.batteryLife(f)
	bids := make(dlmBids, 0, len(f.Nodes))
	for i := range f.Nodes {
		if n := &f.Nodes[i]; n.Offered > 0 {
			// A battery may have been recharged, or be empty in a node that draws nothing.
			start := max(n.StartCharge, n.Charge, 1e-9)
			weight := math.Pow(mu, float64(1-n.Charge/start)) / float64(start)
			bids = append(bids, dlmBid{i, weight, weight / float64(max(d.crossings.Open(i), 1))})
		}
	}
	return bids
}

// batteryLife returns how many intervals a full battery lasts in the node that drains fastest.
func (d *dlm) batteryLife(f *Field) float64 {
	life := 1e9 // keeps the weights finite where nothing is drawn
	for i := range f.Nodes {
		n := &f.Nodes[i]
		if cost := n.Model.Draw(n.Offered).Over(d.interval); n.Offered > 0 && cost > 0 {
			life = min(life, float64(n.Capacity/cost))
		}
	}
	return max(life, 1)
}

// dlmBid is a sleeping node that is a candidate to wake next.
type dlmBid struct {
	node   int
	weight float64
	price  float64 // weight per open crossing, when they were last counted
}

// dlmBids is a heap with the lowest price on top.
type dlmBids []dlmBid

func (b dlmBids) Len() int      { return len(b) }
func (b dlmBids) Swap(i, j int) { b[i], b[j] = b[j], b[i] }
func (b *dlmBids) Push(bid any) { *b = append(*b, bid.(dlmBid)) }

func (b dlmBids) Less(i, j int) bool {
	return b[i].price < b[j].price || b[i].price == b[j].price && b[i].node < b[j].node
}

// Pop returns nil, because the caller has already read the top.
func (b *dlmBids) Pop() any {
	*b = (*b)[:len(*b)-1]
	return nil
}
