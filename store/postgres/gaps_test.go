package postgres_test

import (
	"encoding/json"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
)

const (
	gapsQuery = `select cause, first_round, last_round, start_day, end_day, start_at - started_at, end_at - started_at,
		min_coverage, round(mean_coverage::numeric, 3), basis from gaps join runs using (run_id) order by start_day`
	standingQuery = "select status, ended_at is null, checkpoint_day, checkpoint_cause, checkpoint_coverage from runs"
)

// wantSameAsJournal reads the run back from the database, round by round.
func wantSameAsJournal(t *testing.T, db *postgres.DB, dir string) {
	t.Helper()
	read := func(source history.Source) (rounds []history.Round, checkpoints []history.Checkpoint, end history.End) {
		for r, err := range source.Rounds() {
			storetest.Must(t, err)
			rounds = append(rounds, *r)
			rounds[len(rounds)-1].Nodes = slices.Clone(r.Nodes)
			checkpoints = append(checkpoints, source.(history.Checkpointer).Checkpoint())
		}
		end, _ = source.End()
		// Only the database knows the latest checkpoint as soon as it yields the last round.
		return rounds, append(checkpoints[:max(len(rounds)-1, 0)], source.(history.Checkpointer).Checkpoint()), end
	}
	stored, err := db.Open(t.Context(), storetest.Load(t, db, dir).Run)
	storetest.Must(t, err)
	rounds, checkpoints, end := read(stored)
	wantRounds, wantCheckpoints, wantEnd := read(storetest.JournalOf(t, dir))
	storetest.Equal(t, rounds, wantRounds)
	storetest.Equal(t, checkpoints, wantCheckpoints)
	storetest.Equal(t, end, wantEnd)
}

func TestGapsOfAFinishedRun(t *testing.T) {
	url, dir := pgtest.URL(t), storetest.WriteWatch(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	wantSameAsJournal(t, db, dir)
	storetest.Equal(t, storetest.Ask(t, conn, gapsQuery), `(no_answer,2,3,1,3,"1 day","3 days",0.5,0.800,unknown)`+
		` (planner_down,4,4,3,4,"3 days","4 days",0,0.000,reported) (no_answer,6,6,5,6,"5 days","6 days",0.25,0.250,reported)`)
	storetest.Equal(t, storetest.Ask(t, conn, "select round from rounds where gap is null and basis is null order by 1"), "(1) (5) (7)")
	storetest.Equal(t, storetest.Ask(t, conn, "select distinct days_awake from node_lives"), "(8)")

	for _, dir := range []string{dir, simulate(t, smallField+storm)} {
		var want, got struct {
			Days  float64 `json:"days"`
			Share float64 `json:"time_at_target"`
		}
		storetest.Must(t, json.Unmarshal(storetest.ReadFile(t, dir, "summary.json"), &want))
		storetest.Must(t, conn.QueryRow(t.Context(), "select checkpoint_day, time_at_target from runs join run_lifetimes using (run_id) where run_id = $1",
			storetest.Load(t, db, dir).Run).Scan(&got.Days, &got.Share))
		storetest.Equal(t, got, want)
	}
}

func TestMigrationGivesOldRunsTheirCheckpoints(t *testing.T) {
	const release = "../../test/release/testdata/v1/"
	url := pgtest.URL(t)
	restore := exec.Command(testtool.Need(t, "psql"), "--no-psqlrc", "--set", "ON_ERROR_STOP=1", "--file", release+"database.sql", url)
	storetest.Must(t, restore.Run())
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	_, err := db.Migrate(t.Context())
	storetest.Must(t, err)
	storetest.Equal(t, storetest.Ask(t, conn, `select r.name, checkpoint_day, checkpoint_at between r.started_at and ended_at, time_at_target
		from runs r join run_lifetimes using (run_id) where mode = 'sim' order by 1`), "(hold,36,t,1) (sara,16,t,1)")
	storetest.Equal(t, storetest.Ask(t, conn, "select * from gaps"), "")
}

func TestAGapIsOpenUntilARoundOrTheEndClosesIt(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	run, rounds := storetest.Watch()
	folder, dir := storetest.Create(t, run)
	after := func(err error, gaps string) {
		t.Helper()
		storetest.Must(t, err)
		wantSameAsJournal(t, db, dir)
		storetest.Equal(t, storetest.Ask(t, conn, gapsQuery), gaps)
	}
	after(nil, "")
	after(folder.Append(&rounds[0]), "")
	storetest.Equal(t, storetest.Ask(t, conn, "select time_at_target is null from run_lifetimes"), "(t)")
	after(folder.AppendCheckpoint(storetest.CheckpointOn(1.25, history.NodeDropped)), "")
	after(folder.AppendCheckpoint(storetest.CheckpointOn(1, history.NoAnswer)), `(no_answer,,,1,,"1 day",,,,)`)
	after(folder.Append(&rounds[1]), `(no_answer,2,2,1,,"1 day",,0.5,0.500,unknown)`)
	after(folder.AppendCheckpoint(storetest.CheckpointOn(2, history.PlannerDown)),
		`(no_answer,2,2,1,2,"1 day","2 days",0.5,0.500,unknown) (planner_down,,,2,,"2 days",,,,)`)
	storetest.Must(t, folder.AppendCheckpoint(storetest.CheckpointOn(3, history.RunStopped)))
	after(folder.Finish(storetest.Finished), `(no_answer,2,2,1,3,"1 day","3 days",0.5,0.500,unknown)`)
}

func TestCheckpointsThatStopOpenAGap(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	for id, c := range map[history.RunID]struct {
		settings string
		age      time.Duration
	}{
		"killed":  {`{"agents":"external","pace":"1d"}`, time.Hour},
		"live":    {`{"agents":"external","pace":"1d"}`, time.Minute},
		"unpaced": {`{"agents":"external","pace":"0s"}`, time.Hour},
		"virtual": {`{"agents":"virtual","pace":"1d"}`, time.Hour},
	} {
		folder, dir := storetest.Create(t, history.Run{ID: id, Settings: []byte(c.settings)})
		storetest.Must(t, folder.Append(&history.Round{Number: 1, At: time.Now().Add(-c.age)}))
		storetest.Load(t, db, dir)
	}
	storetest.Equal(t, storetest.Ask(t, conn, "select run_id, cause, end_at from gaps"), "(killed,planner_down,)")
}

func TestTheLatestCheckpointOutlastsResumesAndOlderLoaders(t *testing.T) {
	url, dir := pgtest.URL(t), storetest.WriteWatch(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	var copies []string
	after := func(err error, standing string) {
		t.Helper()
		storetest.Must(t, err)
		copies = append(copies, storetest.PutJournal(t, t.TempDir(), storetest.ReadFile(t, dir, "journal")))
		for _, older := range slices.Backward(copies) {
			storetest.Load(t, db, older)
			storetest.Equal(t, storetest.Ask(t, conn, standingQuery), standing)
		}
	}
	after(nil, "(finished,f,8,run_stopped,0)")

	folder := storetest.Reopen(t, dir)
	after(folder.AppendDetections([]history.Detection{{Node: "007", Seq: 1, Round: 7, At: storetest.Epoch}}), "(finished,f,8,run_stopped,0)")
	storetest.Equal(t, storetest.Ask(t, conn, "select node, round from detections"), "(007,7)")
	after(folder.AppendCheckpoint(storetest.CheckpointOn(8, history.RunStopped)), "(running,t,8,run_stopped,0)")
	after(folder.Finish(history.End{Status: history.Stopped, At: storetest.Epoch}), "(stopped,f,8,run_stopped,0)")

	folder = storetest.Reopen(t, dir)
	_, rounds := storetest.Watch()
	next := rounds[6]
	next.Number, next.Start = 8, 9*24*time.Hour
	after(folder.Append(&next), "(running,t,9,,1)")
	after(folder.AppendCheckpoint(storetest.CheckpointOn(11, "")), "(running,t,11,,1)")
	after(folder.AppendCheckpoint(storetest.CheckpointOn(10, history.NoAnswer)), "(running,t,10,no_answer,0)")
	storetest.Equal(t, storetest.Ask(t, conn, "select distinct days_awake from node_lives"), "(10)")

	storetest.Exec(t, conn, "delete from runs")
	var group sync.WaitGroup
	for _, dir := range copies {
		db := storetest.Connect(t, url)
		group.Go(func() {
			_, err := db.Load(t.Context(), dir)
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	storetest.Equal(t, storetest.Ask(t, conn, standingQuery), "(running,t,10,no_answer,0)")
}
