package journal

import (
	"fmt"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/store/internal/table"
)

// orderRecord is stored when an order is accepted. The round with which it takes effect
// says only how many of the waiting orders are its own.
type orderRecord struct {
	Action string       `cbor:"1,keyasint"`
	Nodes  []string     `cbor:"2,keyasint,omitempty"`
	Added  []nodeRecord `cbor:"3,keyasint,omitempty"`
	Charge *float64     `cbor:"4,keyasint,omitempty"`
	Target float64      `cbor:"5,keyasint,omitempty"`
	Policy string       `cbor:"6,keyasint,omitempty"`
	Until  string       `cbor:"7,keyasint,omitempty"`
	At     timestamp    `cbor:"8,keyasint"`
}

func newOrderRecord(o *history.Order) *orderRecord {
	return &orderRecord{
		Action: string(o.Action), Nodes: table.Each(o.Nodes, func(id field.NodeID) string { return string(id) }),
		Added: table.Each(o.Added, newNodeRecord), Charge: (*float64)(o.Charge),
		Target: o.Target, Policy: o.Policy, Until: string(o.Until), At: timestampOf(o.At),
	}
}

func (o *orderRecord) order() history.Order {
	return history.Order{
		Action: history.Action(o.Action), Nodes: table.Each(o.Nodes, func(id string) field.NodeID { return field.NodeID(id) }),
		Added: table.Each(o.Added, nodeRecord.node), Charge: (*energy.MilliampHours)(o.Charge),
		Target: o.Target, Policy: o.Policy, Until: history.Until(o.Until), At: o.At.time(),
	}
}

// AppendOrder appends an order to the journal, and fsyncs it.
func (f *Folder) AppendOrder(o *history.Order) error {
	if f.failure == nil {
		if err := f.commit(record{Order: newOrderRecord(o)}); err != nil {
			f.failure = fmt.Errorf("store an order: %w", err)
		}
	}
	return f.failure
}

// Waiting returns the orders that have been read, and that no round read has taken up.
func (j *Reader) Waiting() []history.Order { return j.waiting }
