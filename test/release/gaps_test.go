package release

import (
	"os"
	"slices"
	"testing"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// newWatchSite adds the fixtures of a run with a gap to those of the first release.
func newWatchSite(t *testing.T) *site {
	s := newSite(t)
	must(t, os.CopyFS(s.dir, os.DirFS(fixtures+"-gaps")))
	return s
}

func TestGapsLoadAndRestore(t *testing.T) {
	s := newWatchSite(t)
	loaded := pgtest.URL(t)
	s.saraband("db", "load", "--db", loaded, "watch")
	s.write("database.sql", s.read("watch.sql"))
	restored := s.restore()
	s.saraband("db", "migrate", "--db", restored)

	for _, url := range []string{loaded, restored} {
		db := pgtest.Connect(t, url)
		expectRows(t, db, "select cause, first_round, last_round, min_coverage, basis from gaps where end_at is not null", "(run_stopped,2,2,0,reported)")
		expectRows(t, db, "select round, awake, asleep from rounds order by 1", "(1,2,0)", "(2,0,2)", "(3,2,0)")
	}
}

func TestAgentsReportWhatTheirStateFilesHold(t *testing.T) {
	s := newWatchSite(t)
	s.saraband("export", "watch", "--out", "out")
	stored := s.columns("out/detections.csv", "seq")

	s.saraband("init", "--db", "none") // renews the server's certificate once that is due
	broker := freeAddresses(t, 1)[0]
	s.start("", "saraband", "run", "--resume", "watch", "--listen", broker, "--db", "none")
	for _, node := range []string{"gate", "shed"} {
		settings := "watchers/" + node + "/agent.yaml"
		s.replace(settings, "/tmp/site", s.dir, "127.0.0.1:18883", broker)
		s.replace("watchers/"+node+"/state/plan.json", `"clock": "`, `"clock": "before a reboot `)
		s.start("msg=starting", "saraband-agent", "--config", settings)
	}

	// The detections that were never sent have the incarnation of those that were, and the next seqs.
	last := decode[int64](t, stored[len(stored)-1])
	testtool.Eventually(t, "a planned round, and the unsent detections", func() bool {
		must(t, os.RemoveAll(s.path("out")))
		s.saraband("export", "watch", "--out", "out")
		gaps := s.columns("out/rounds.csv", "gap")
		unsent := func(seq string) bool { return decode[int64](t, seq) == last+3 }
		return len(gaps) > 4 && gaps[len(gaps)-1] == "" && slices.ContainsFunc(s.columns("out/detections.csv", "seq"), unsent)
	})
	// The boards went on sensing for a while after the planner was killed, and were then down.
	expect(t, "the gap", s.columns("out/rounds.csv", "awake", "lost", "gap", "basis")[3:5], "2,0,planner_down,reported", "0,2,planner_down,reported")
}
