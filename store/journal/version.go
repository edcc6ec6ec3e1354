package journal

import (
	"slices"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/framed"
)

// The two versions have the same records. A reader of the first would skip walls, beams, position
// errors, panels and the costs of powering off, and then draw, store and resume the run as plain
// disks on plain batteries. So a journal that holds any of them has the second, which such a reader refuses.
var (
	diskFormat = framed.Format{Magic: "saraband-journal", Version: 1}
	format     = framed.Format{Magic: diskFormat.Magic, Version: 2}
)

func nodeNeedsVersion2(n field.Node) bool {
	return n.Beams != (geom.Beams{}) || n.PositionError != 0 || n.Panel != 0 || n.Model.PowersOff()
}

func runNeedsVersion2(run history.Run) bool {
	return len(run.Walls) > 0 || slices.ContainsFunc(run.Nodes, nodeNeedsVersion2)
}

func roundNeedsVersion2(r *history.Round) bool {
	return slices.ContainsFunc(r.Joined, nodeNeedsVersion2) ||
		slices.ContainsFunc(r.Nodes, func(n history.NodeRound) bool { return n.PositionError != 0 || n.Skips != 0 })
}

// raiseVersion must come before a record that needs version 2. It changes one byte, so it cannot tear.
func (f *Folder) raiseVersion() error {
	if f.raised {
		return nil
	}
	if _, err := f.journal.WriteAt(format.Preamble(), 0); err != nil {
		return err
	}
	f.raised = true
	return f.journal.Sync()
}
