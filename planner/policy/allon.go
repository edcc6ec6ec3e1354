package policy

import "saraband/field/geom"

// allOn keeps every node at its offered radius. It is the baseline of a field
// that nobody manages.
type allOn struct{}

func (allOn) Plan(f *Field) []geom.Metres { return f.Offers() }
