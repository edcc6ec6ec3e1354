package journal

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/internal/disk"
	"saraband/store/internal/table"
)

const summaryVersion = 1

// summary is the contents of summary.json.
type summary struct {
	FormatVersion  int                 `json:"format_version"`
	RunID          history.RunID       `json:"run_id"`
	Name           string              `json:"name"`
	Mode           history.Mode        `json:"mode"`
	Policy         string              `json:"policy"`
	Seed           int64               `json:"seed"`
	CoverageTarget float64             `json:"coverage_target"`
	Nodes          int                 `json:"nodes"`
	Rounds         int                 `json:"rounds"`
	LifetimeDays   map[string]*float64 `json:"lifetime_days"`
	Status         history.Status      `json:"status"`
	Reason         string              `json:"reason"`
	StartedAt      time.Time           `json:"started_at"`
	EndedAt        *time.Time          `json:"ended_at"`
	ResumedAt      time.Time           `json:"resumed_at,omitzero"`
	TimeAtTarget   *float64            `json:"time_at_target"`
	Days           float64             `json:"days"` // the field time that the run is known to have lasted

	Intrusions history.IntrusionTally `json:"intrusions,omitzero"`
	Books      energy.Books           `json:"books,omitzero"` // of all nodes, at the last round's start

	PolicyChecksum string `json:"policy_checksum,omitempty"`

	lifetimes history.Lifetimes
	atTarget  history.TimeAtTarget
}

func newSummary(run history.Run) summary {
	return summary{
		FormatVersion: summaryVersion, RunID: run.ID, Name: run.Name, Mode: run.Mode, Policy: run.Policy,
		Seed: run.Seed, CoverageTarget: run.CoverageTarget, Nodes: len(run.Nodes), PolicyChecksum: run.PolicyChecksum,
		Status: history.Running, StartedAt: run.StartedAt.UTC(),
		lifetimes: history.NewLifetimes(run.CoverageTarget), atTarget: history.TimeAtTarget{Target: run.CoverageTarget},
	}
}

func (s *summary) observe(r *history.Round) {
	s.Rounds, s.Nodes = r.Number, max(s.Nodes, len(r.Nodes))
	s.lifetimes.Observe(r)
	s.atTarget.Observe(r)
	s.Intrusions.Observe(r)
	s.Books = r.Books()
	s.Days = energy.Days(r.Start)
	if r.Resumed() {
		s.ResumedAt = r.At.UTC()
	}
}

// extend gives the last round its length.
func (s *summary) extend(c history.Checkpoint) {
	s.atTarget.Extend(c.Elapsed)
	s.Days = energy.Days(c.Elapsed)
}

func (s *summary) finish(end history.End) {
	s.Status, s.Reason, s.EndedAt = end.Status, end.Reason, new(end.At.UTC())
}

func (s *summary) encode() ([]byte, error) {
	s.LifetimeDays, s.TimeAtTarget = map[string]*float64{}, s.atTarget.Share()
	for _, life := range s.lifetimes {
		var days *float64
		if life.Ended {
			days = new(energy.Days(life.Span))
		}
		s.LifetimeDays[string(table.AppendFloat(nil, life.Level))] = days
	}
	data, err := json.MarshalIndent(s, "", "  ")
	return append(data, '\n'), err
}

// replace writes summary.json atomically, or in place if the disk has no room
// for a second copy.
func (s *summary) replace(dir string) error {
	data, err := s.encode()
	if err != nil {
		return err
	}
	err = disk.Replace(filepath.Join(dir, summaryFile), data, disk.ByUmask)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return overwrite(filepath.Join(dir, summaryFile), data)
	}
	return err
}

// overwrite writes data in place, reusing the blocks that the file already has.
func overwrite(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Truncate(int64(len(data)))
	}
	return errors.Join(err, file.Sync(), file.Close())
}
