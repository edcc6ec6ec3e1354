package server

import (
	"time"

	"saraband/field/history"
	"saraband/testbed/mqttnet"
)

// lateMark starts the Behind of a run whose late detections the backfill has yet to load.
const lateMark = "late detections arrived at "

// lateDetections returns the store for detections that arrive when their run is not under way.
func (s *server) lateDetections() *mqttnet.RunFolders {
	return &mqttnet.RunFolders{
		Find:   s.queue.dirOf,
		Stored: func(run history.RunID, _ string) error { return s.queue.markLateDetections(run, s.cfg.DB != nil) },
	}
}

// dirOf returns the folder of the run with exactly this id, or "". The id comes from a node, so
// it is never taken for a name, a prefix or a path.
func (q *queue) dirOf(id history.RunID) string {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, r := range q.records {
		if r.Run.ID == id && r.Folder != "" {
			return q.runDir(r)
		}
	}
	return ""
}

// markLateDetections has the backfill load a run again, even after a crash. The mark differs each
// time, so that a load which began before these detections does not clear it.
func (q *queue) markLateDetections(id history.RunID, haveDB bool) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	r, err := q.find(string(id))
	if err != nil || !haveDB && !r.Run.InDatabase {
		return err
	}
	r.Run.Behind = lateMark + time.Now().UTC().Format(time.RFC3339Nano)
	q.notify()
	return q.save(r)
}
