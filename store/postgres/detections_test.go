package postgres_test

import (
	"sync"
	"testing"

	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
)

func echoes(first, n int64) (all []history.Detection) {
	for i := range n {
		all = append(all, history.Detection{Node: "007", Seq: first + i, Round: 1, At: storetest.Epoch})
	}
	return all
}

func TestLoadSendsOnlyTheDetectionsThatAreLacking(t *testing.T) {
	url := pgtest.URL(t)
	db, conn := storetest.Connect(t, url), pgtest.Connect(t, url)
	run, _ := storetest.Sample()
	folder, dir := storetest.Create(t, run)
	storetest.Load(t, db, dir)
	// The trigger also sees the rows that a conflict then drops.
	storetest.Exec(t, conn, `create sequence sent;
		create function count_sent() returns trigger language plpgsql as 'begin perform nextval(''sent''); return new; end';
		create trigger count_sent before insert on detections for each row execute function count_sent()`)
	const counts = "select count(*), (select last_value from sent) from detections"
	const stored = "select count(*) from detections"

	storetest.Must(t, folder.AppendDetections(echoes(0, 10)))
	storetest.Load(t, db, dir)
	storetest.Load(t, db, dir)
	storetest.Must(t, folder.AppendDetections(echoes(9, 3)))
	storetest.Load(t, db, dir)
	storetest.Equal(t, storetest.Ask(t, conn, counts), "(12,13)")

	t.Run("a load that fails moves no mark", func(t *testing.T) {
		storetest.Must(t, folder.AppendDetections(echoes(12, 8)))
		storetest.Exec(t, conn, "alter table detections add constraint refuse check (seq < 19)")
		_, err := db.Load(t.Context(), dir)
		storetest.Equal(t, err != nil, true)
		storetest.Exec(t, conn, "alter table detections drop constraint refuse")
		storetest.Load(t, db, dir)
		storetest.Equal(t, storetest.Ask(t, conn, stored), "(20)")
	})
	t.Run("two loaders at once", func(t *testing.T) {
		for i := range int64(10) {
			storetest.Must(t, folder.AppendDetections(echoes(20+1000*i, 1000)))
		}
		var group sync.WaitGroup
		for _, db := range []*postgres.DB{db, storetest.Connect(t, url)} {
			group.Go(func() {
				_, err := db.Load(t.Context(), dir)
				if err != nil {
					t.Error(err)
				}
			})
		}
		group.Wait()
		storetest.Equal(t, storetest.Ask(t, conn, stored), "(10020)")
	})
	t.Run("a run is deleted, and stored anew in part, under its follower", func(t *testing.T) {
		storetest.Must(t, folder.AppendDetections(echoes(10020, 1)))
		follower := storetest.Parse(t, url).Follow(t.Context(), dir, nil)
		testtool.Eventually(t, "the follower", func() bool { return storetest.Ask(t, conn, stored) == "(10021)" })
		storetest.Exec(t, conn, "delete from runs")
		_, bare := storetest.Create(t, run)
		storetest.Load(t, db, bare)
		storetest.Must(t, folder.AppendDetections(echoes(10021, 1)))
		testtool.Eventually(t, "all detections", func() bool { return storetest.Ask(t, conn, stored) == "(10022)" })
		storetest.Must(t, follower.Close(t.Context()))
	})
	t.Run("a restored copy goes on differently", func(t *testing.T) {
		restored, dir := storetest.Create(t, run)
		storetest.Must(t, restored.AppendDetections(echoes(-8, 10)))
		storetest.Load(t, db, dir)
		storetest.Equal(t, storetest.Ask(t, conn, stored), "(10030)")
	})
}
