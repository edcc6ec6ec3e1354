package journal

import (
	"slices"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/internal/framed"
)

// The two versions have the same records. A reader of the first would skip walls, beams and
// position errors, and then draw, store and resume the run as plain disks. So a journal that
// holds any of them has the second, which such a reader refuses.
var (
	diskFormat = framed.Format{Magic: "saraband-journal", Version: 1}
	format     = framed.Format{Magic: diskFormat.Magic, Version: 2}
)

func hasFootprint(n field.Node) bool { return n.Beams != (geom.Beams{}) || n.PositionError != 0 }

func runHasFootprints(run history.Run) bool {
	return len(run.Walls) > 0 || slices.ContainsFunc(run.Nodes, hasFootprint)
}

func roundHasFootprints(r *history.Round) bool {
	return slices.ContainsFunc(r.Joined, hasFootprint) ||
		slices.ContainsFunc(r.Nodes, func(n history.NodeRound) bool { return n.PositionError != 0 })
}

// raiseVersion must come before a record with footprints. It changes one byte, so it cannot tear.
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
