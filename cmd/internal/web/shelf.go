package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"saraband/cmd/internal/web/chronicle"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
)

// maxOpen bounds the runs that are kept ready, each with two open files.
const maxOpen = 12

// listing is a line in the list of runs, and part of a run's summary.json.
type listing struct {
	ID        history.RunID  `json:"run_id"`
	Name      string         `json:"name"`
	Policy    string         `json:"policy"`
	Nodes     int            `json:"nodes"`
	Status    history.Status `json:"status"`
	StartedAt time.Time      `json:"started_at"`

	dir  string
	file fs.FileInfo // as it was when it was read
}

// shelf finds the runs under some folders, and keeps those ready that were
// asked for last.
type shelf struct {
	roots []string

	mu     sync.Mutex
	listed map[string]listing // by folder
	open   []*volume          // the most recently used is last
}

// volume is a run that is ready, or will be once somebody reads it.
type volume struct {
	id  history.RunID
	dir string

	mu        sync.Mutex
	reader    *journal.Reader
	chronicle *chronicle.Chronicle
	closed    bool
}

// list returns the runs, newest first.
func (s *shelf) list() []listing {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.scan()
}

func (s *shelf) scan() []listing {
	all, listed, seen := []listing{}, map[string]listing{}, map[history.RunID]bool{}
	for _, root := range s.roots {
		dirs := []string{root}
		entries, _ := os.ReadDir(root) // it may come with the first run
		for _, entry := range entries {
			dirs = append(dirs, filepath.Join(root, entry.Name()))
		}
		for _, dir := range dirs {
			if l, ok := readListing(dir, s.listed[dir]); ok && !seen[l.ID] {
				all, listed[dir], seen[l.ID] = append(all, l), l, true
			}
		}
	}
	s.listed = listed
	slices.SortFunc(all, func(a, b listing) int { return cmp.Or(b.StartedAt.Compare(a.StartedAt), cmp.Compare(a.ID, b.ID)) })
	return all
}

// readListing reads a folder's summary, unless that is still the one known.
func readListing(dir string, known listing) (listing, bool) {
	path := filepath.Join(dir, "summary.json")
	file, err := os.Stat(path)
	if err != nil || !file.Mode().IsRegular() {
		return listing{}, false
	}
	if known.file != nil && file.ModTime().Equal(known.file.ModTime()) && file.Size() == known.file.Size() {
		return known, true
	}
	l := listing{dir: dir, file: file}
	data, err := os.ReadFile(path)
	ok := err == nil && json.Unmarshal(data, &l) == nil && l.ID != ""
	return l, ok
}

// take returns a run's volume, locked.
func (s *shelf) take(id history.RunID) (*volume, error) {
	for {
		v, evicted, err := s.pick(id)
		if err != nil {
			return nil, err
		}
		if evicted != nil {
			evicted.close()
		}
		if v.mu.Lock(); !v.closed {
			return v, nil
		}
		v.mu.Unlock()
	}
}

func (s *shelf) pick(id history.RunID) (v, evicted *volume, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.IndexFunc(s.open, func(v *volume) bool { return v.id == id }); i >= 0 {
		v = s.open[i]
		s.open = slices.Delete(s.open, i, i+1)
	} else {
		all := s.scan()
		i := slices.IndexFunc(all, func(l listing) bool { return l.ID == id })
		if i < 0 {
			return nil, nil, input.Errorf("there is no run %q here; its folder may have been moved", id)
		}
		v = &volume{id: id, dir: all[i].dir}
	}
	if s.open = append(s.open, v); len(s.open) > maxOpen {
		evicted = s.open[0]
		s.open = slices.Delete(s.open, 0, 1)
	}
	return v, evicted, nil
}

// consult answers from a run's chronicle, once that has caught up. fault says why
// it could not, which leaves the rounds before the fault to be seen.
func consult[T any](s *shelf, id history.RunID, ask func(c *chronicle.Chronicle, fault error) (T, error)) (answer T, err error) {
	v, err := s.take(id)
	if err != nil {
		return answer, err
	}
	defer v.mu.Unlock()
	if v.chronicle == nil {
		reader, err := journal.Open(v.dir)
		if err != nil {
			return answer, err
		}
		if v.chronicle, err = chronicle.Open(reader); err != nil {
			return answer, errors.Join(err, reader.Close())
		}
		v.reader = reader
	}
	return ask(v.chronicle, v.chronicle.CatchUp())
}

func (v *volume) close() {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.closed = true; v.chronicle != nil {
		_, _ = v.chronicle.Close(), v.reader.Close() // neither holds anything to lose
	}
}

func (s *shelf) close() {
	s.mu.Lock()
	open := s.open
	s.open = nil
	s.mu.Unlock()
	for _, v := range open {
		v.close()
	}
}
