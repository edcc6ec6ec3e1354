package mqttnet

import "saraband/field"

// A Mismatch is a node that a run counts with other beams than its agent reports.
type Mismatch struct {
	Node   field.NodeID
	Reason string // with the fix
}

// Mismatches compares the nodes' beams with what their agents last reported.
func (s *Station) Mismatches(nodes []field.Node) (all []Mismatch) {
	for i := range nodes {
		n := &nodes[i]
		if reason := s.roster.get(n.ID).Aim.Mismatch(n.Beams); reason != "" {
			all = append(all, Mismatch{n.ID, reason})
		}
	}
	return all
}
