package policy

import "saraband/field/geom"

// allOn keeps every node at its offered radius. It is the unmanaged baseline.
type allOn struct{}

func (allOn) Plan(f *Field) []geom.Metres { return f.Offers() }
