package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"saraband/cmd/internal/web/runview"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
)

// maxOpen bounds the cached runs, each of which has two open files.
const maxOpen = 12

// listing is a line in the list of runs, and part of a run's summary.json.
type listing struct {
	ID        history.RunID  `json:"run_id"`
	Name      string         `json:"name"`
	Policy    string         `json:"policy"`
	Mode      history.Mode   `json:"mode"`
	Nodes     int            `json:"nodes"`
	Status    history.Status `json:"status"`
	StartedAt time.Time      `json:"started_at"`

	dir  string
	file fs.FileInfo // as it was when it was read
}

// runCache finds the runs under some folders, and keeps the most recently used ones open.
type runCache struct {
	roots []string

	mu     sync.Mutex
	listed map[string]listing // by folder
	open   []*cachedRun       // the most recently used is last
}

// cachedRun is an entry of a runCache. Its files are opened on first use.
type cachedRun struct {
	id  history.RunID
	dir string

	mu     sync.Mutex
	reader *journal.Reader
	view   *runview.View
	closed bool
}

// list returns the runs, newest first.
func (c *runCache) list() []listing {
	c.mu.Lock()
	all := c.scan()
	c.mu.Unlock()
	for i := range all {
		if all[i].Status == history.Running {
			c.qualify(&all[i])
		}
	}
	return all
}

// These statuses replace "running" in the list.
const (
	unconfirmed history.Status = "unconfirmed"
	paused      history.Status = "paused"
)

// qualify adds what a summary does not say of a run that has no end. It reads only the
// journals that have a planner, which are few, and none of a simulation, which has no gaps.
func (c *runCache) qualify(l *listing) {
	if !journal.HasWriter(l.dir) {
		l.Status = unconfirmed
		return
	}
	if l.Mode == history.InMemory {
		return
	}
	now, err := withView(c, l.ID, func(view *runview.View, _ error) (runview.Update, error) { return view.After(math.MaxInt), nil })
	if err != nil {
		return // the page shows the error when the run is chosen
	}
	l.Policy = now.Controls.Policy
	switch {
	case now.Unconfirmed != nil:
		l.Status = unconfirmed
	case now.Controls.Paused != "":
		l.Status = paused
	}
}

func (c *runCache) scan() []listing {
	all, listed, seen := []listing{}, map[string]listing{}, map[history.RunID]bool{}
	for _, root := range c.roots {
		dirs := []string{root}
		entries, _ := os.ReadDir(root) // it may not exist before the first run
		for _, entry := range entries {
			dirs = append(dirs, filepath.Join(root, entry.Name()))
		}
		for _, dir := range dirs {
			if l, ok := readListing(dir, c.listed[dir]); ok && !seen[l.ID] {
				all, listed[dir], seen[l.ID] = append(all, l), l, true
			}
		}
	}
	c.listed = listed
	slices.SortFunc(all, func(a, b listing) int { return cmp.Or(b.StartedAt.Compare(a.StartedAt), cmp.Compare(a.ID, b.ID)) })
	return all
}

// readListing reads a folder's summary, or returns known if the file has not changed.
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

// acquire returns a run's cache entry, locked.
func (c *runCache) acquire(id history.RunID) (*cachedRun, error) {
	for {
		entry, evicted, err := c.lookUp(id)
		if err != nil {
			return nil, err
		}
		if evicted != nil {
			evicted.close()
		}
		entry.mu.Lock()
		if !entry.closed {
			return entry, nil
		}
		entry.mu.Unlock()
	}
}

// lookUp finds or adds an entry and marks it as the most recently used. The caller closes evicted.
func (c *runCache) lookUp(id history.RunID) (entry, evicted *cachedRun, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.open, func(entry *cachedRun) bool { return entry.id == id }); i >= 0 {
		entry = c.open[i]
		c.open = slices.Delete(c.open, i, i+1)
	} else {
		all := c.scan()
		i := slices.IndexFunc(all, func(l listing) bool { return l.ID == id })
		if i < 0 {
			return nil, nil, input.Errorf("there is no run %q here; its folder may have been moved", id)
		}
		entry = &cachedRun{id: id, dir: all[i].dir}
	}
	c.open = append(c.open, entry)
	if len(c.open) > maxOpen {
		evicted = c.open[0]
		c.open = slices.Delete(c.open, 0, 1)
	}
	return entry, evicted, nil
}

// withView brings a run's view up to date and calls query with it. If readErr is
// not nil, the view has only the rounds before that error.
func withView[T any](c *runCache, id history.RunID, query func(view *runview.View, readErr error) (T, error)) (result T, err error) {
	entry, err := c.acquire(id)
	if err != nil {
		return result, err
	}
	defer entry.mu.Unlock()
	if entry.view == nil {
		reader, err := journal.Open(entry.dir)
		if err != nil {
			return result, err
		}
		if entry.view, err = runview.Open(reader); err != nil {
			return result, errors.Join(err, reader.Close())
		}
		entry.reader = reader
	}
	return query(entry.view, entry.view.CatchUp())
}

func (entry *cachedRun) close() {
	entry.mu.Lock()
	defer entry.mu.Unlock()
	entry.closed = true
	if entry.view != nil {
		_, _ = entry.view.Close(), entry.reader.Close() // neither has data to lose
	}
}

func (c *runCache) close() {
	c.mu.Lock()
	open := c.open
	c.open = nil
	c.mu.Unlock()
	for _, entry := range open {
		entry.close()
	}
}
