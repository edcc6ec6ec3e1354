package main

import (
	"context"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"saraband/field/history"
	"saraband/store/journal"
	"saraband/store/postgres"
	"saraband/testbed/mqttnet"
)

// lateCatchUp is how long the database may take for late detections once a run is over.
const lateCatchUp = 20 * time.Second

// lateDetections returns a store for the detections of other runs, whose folders are in the usual
// places or beside dir, which is this run's. db may be nil. Call finish after closing the station.
func lateDetections(c *cli.Context, dir string, db *postgres.Server, log *slog.Logger) (folders *mqttnet.RunFolders, finish func()) {
	places := finder(c).Folders()
	if dir != "" {
		absolute, _ := filepath.Abs(dir) // without a working folder, the run itself fails
		places = append(places, filepath.Dir(absolute))
	}
	followers := map[string]*postgres.Follower{} // by folder
	folders = &mqttnet.RunFolders{
		Find: func(id history.RunID) string {
			for _, run := range journal.ListFolders(places...) {
				if run.ID == id {
					return run.Dir
				}
			}
			return ""
		},
		Stored: func(id history.RunID, dir string) error {
			if db != nil && followers[dir] == nil {
				followers[dir] = db.Follow(c.Context, dir, log.With("run", id))
			}
			return nil
		},
	}
	return folders, func() {
		folders.Close()
		ctx, cancel := context.WithTimeout(context.WithoutCancel(c.Context), lateCatchUp)
		defer cancel()
		for dir, follower := range followers {
			if err := follower.Close(ctx); err != nil {
				log.Warn("the database lacks late detections of a run; load them with \"saraband db load DIR\"", "dir", dir, "error", err)
			}
		}
	}
}
