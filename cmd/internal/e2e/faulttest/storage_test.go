package faulttest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/store/postgres"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// postgres is a cluster of the test's own, which it may kill.
type privateCluster struct {
	t         *testing.T
	home, url string
}

func newPostgres(t *testing.T) *privateCluster {
	t.Helper()
	p := &privateCluster{t: t, home: pgtest.Home(t)}
	p.start()
	return p
}

func (p *privateCluster) start() {
	p.t.Helper()
	db, err := postgres.PrivateServer(p.home).Connect(p.t.Context())
	must(p.t, err)
	p.url = db.URL()
	must(p.t, db.KeepRunning())
	must(p.t, db.Close(p.t.Context()))
}

// processes returns the postmaster, and then each process that it has started.
func (p *privateCluster) processes() []int {
	p.t.Helper()
	first, _, _ := strings.Cut(read(p.t, p.home, "postgres/server/data/postmaster.pid"), "\n")
	postmaster, err := strconv.Atoi(first)
	must(p.t, err)
	rows, _ := pgtest.Connect(p.t, p.url).Query(p.t.Context(), "select pid from pg_stat_activity")
	children, err := pgx.CollectRows(rows, pgx.RowTo[int])
	must(p.t, err)
	return append([]int{postmaster}, children...)
}

func (p *privateCluster) kill() { signalAll(p.processes(), syscall.SIGKILL) }

func signalAll(pids []int, s syscall.Signal) {
	for _, pid := range pids {
		_ = syscall.Kill(pid, s) // a child may have followed its parent
	}
}

// holds returns a condition: that the database is up, and a query's answer is true.
func (p *privateCluster) holds(query string, args ...any) func() bool {
	return func() (yes bool) {
		conn, err := pgx.Connect(p.t.Context(), p.url)
		if err != nil {
			return false
		}
		defer conn.Close(p.t.Context())
		return conn.QueryRow(p.t.Context(), query, args...).Scan(&yes) == nil && yes
	}
}

const endlessField = "area: 16x16\nnodes: {generate: 30}\ndefaults: {capacity_mah: 1000000}\npace: 200ms\n" +
	"faults: [{at: 3d, for: 2d, do: kill, nodes: {count: 3}}]\n"

func TestTheDatabaseCatchesUpAfterAKill(t *testing.T) {
	t.Parallel()
	for _, back := range []string{"in the run", "after the run", "after a restart of serve"} {
		t.Run(back, func(t *testing.T) {
			t.Parallel()
			db := newPostgres(t)
			s := newServer(t, "--db", db.url, "--run", runFile(t, endlessField)).start()
			testtool.Eventually(t, "a round in the database", db.holds("select rounds > 0 from runs"))
			db.kill()
			run := s.run()
			run = s.reaches(api.Running, run.Rounds()+5)
			if back == "in the run" {
				outlastRetries()
				db.start()
				heals(t, "the rounds after the database's return", db.holds("select rounds >= $1 from runs", roundsIn(run.Dir)))
				s.command("stop").ends(0)
			} else {
				s.command("stop").ends(0)
				if s.reaches(api.Stopped, 1).Behind == "" {
					t.Error("nothing says that the database is behind")
				}
				if back != "after the run" {
					s.kill()
					s.start()
				}
				outlastRetries()
				db.start()
			}
			heals(t, "the run's end in the database", func() bool { return s.run().Behind == "" })
			s.reaches(api.Stopped, 1)
			agree(t, run.Dir, db.url)
		})
	}
}

func TestAFrozenDatabaseDoesNotHoldUpTheQueue(t *testing.T) {
	if !*defaults {
		t.Skip("the server's timeout is long; -defaults runs this")
	}
	t.Parallel()
	db := newPostgres(t)
	s := newServer(t, "--db", db.url, "--run", runFile(t, endlessField)).start()
	testtool.Eventually(t, "a round in the database", db.holds("select rounds > 0 from runs"))
	frozen := db.processes()
	signalAll(frozen, syscall.SIGSTOP)
	defer signalAll(frozen, syscall.SIGCONT)
	dir := s.run().Dir
	awaitRounds(t, dir, roundsIn(dir)+5)
	s.command("stop")
	heals(t, "the run to be over", func() bool { return s.run().Behind != "" })
	signalAll(frozen, syscall.SIGCONT)
	heals(t, "the run's end in the database", func() bool { return s.run().Behind == "" })
	agree(t, dir, db.url)
}

func TestThePrivateClusterIsStartedAgain(t *testing.T) {
	t.Parallel()
	db := newPostgres(t)
	s := newServer(t, "--run", runFile(t, endlessField))
	s.env = []string{"SARABAND_HOME=" + db.home, "SARABAND_DB="}
	dir := s.start().reaches(api.Running, 1).Dir
	testtool.Eventually(t, "a round in the database", db.holds("select rounds > 0 from runs"))
	db.kill()
	heals(t, "a new round after the kill", db.holds("select rounds > $1 from runs", roundsIn(dir)))
	s.command("stop").ends(0)
	s.reaches(api.Stopped, 1)
	agree(t, dir, db.url)
}

// smallDisk mounts a file system of the given size, and returns a way to enlarge it.
func smallDisk(t *testing.T, size string) (dir string, enlarge func()) {
	t.Helper()
	dir = t.TempDir()
	if out, err := exec.Command("mount", "-t", "tmpfs", "-o", "size="+size, "tmpfs", dir).CombinedOutput(); err != nil {
		t.Skipf("this user cannot mount a small disk: %v: %s", err, out)
	}
	t.Cleanup(func() { must(t, exec.Command("umount", dir).Run()) })
	return dir, func() { must(t, exec.Command("mount", "-o", "remount,size=16m", dir).Run()) }
}

// wholeRounds checks that a run was cut short, and between two rounds in each file.
func wholeRounds(t *testing.T, dir string, nodes int) int {
	t.Helper()
	rounds, _ := stored(t, dir)
	rows := read(t, dir, "node_rounds.csv")
	if n := strings.Count(rows, "\n") - 1; n == 0 || n%nodes != 0 || n > nodes*len(rounds) || !strings.HasSuffix(rows, "\n") {
		t.Fatalf("node_rounds.csv has %d rows, and the journal %d rounds", n, len(rounds))
	}
	return len(rounds)
}

func TestAFileSizeLimitStopsTheRunWithTheSonarsOff(t *testing.T) {
	t.Parallel()
	file := runFile(t, twins+"pace: 0s\nrounds: 100\n")
	broker, dir := testtool.Mosquitto(t, "").URL, t.TempDir()
	host(t, file, "1/1", broker)
	limited := exec.Command("sh", "-c", `ulimit -f 8 && exec "$@"`, "sh", *binary, "run", file, "--broker", broker, "--out", dir, "--db", "none")
	spawn(t, limited).ends(1, "file too large", "--resume")
	wholeRounds(t, dir, 2)
	if now := radii(t, broker, "a", "b"); now["a"] != 0 || now["b"] != 0 {
		t.Errorf("the sonars are at %v", now)
	}
	launch(t, "run", "--resume", dir, "--broker", broker, "--db", "none").ends(0, "finished after 100 rounds")
	equalsSim(t, dir, runFile(t, strings.Replace(read(t, file), "external", "virtual", 1)))
}

func TestARunGoesOnOnceItsDiskHasRoom(t *testing.T) {
	t.Parallel()
	// The size decides which file is the first to find no room.
	for _, size := range []string{"44k", "56k"} {
		t.Run(size, func(t *testing.T) {
			file := runFile(t, smallField)
			dir, enlarge := smallDisk(t, size)
			said := launch(t, "run", file, "--out", dir, "--db", "none").ends(1, "no space left", "--resume")
			if n := wholeRounds(t, dir, 30); !strings.Contains(said, "failed after "+strconv.Itoa(n)+" rounds") {
				t.Errorf("the journal has %d rounds, and the user is told otherwise", n)
			}
			launch(t, "run", "--resume", dir, "--db", "none").ends(1, "no space left")
			enlarge()
			launch(t, "run", "--resume", dir, "--db", "none").ends(0)
			equalsSim(t, dir, file)
		})
	}
}

func TestServeOutlastsAFullDisk(t *testing.T) {
	t.Parallel()
	file := runFile(t, pacedField)
	disk, enlarge := smallDisk(t, "1m")
	s := newServer(t, "--run", file)
	s.folder = keys.Folder(filepath.Join(disk, "testbed"))
	dir := s.start().reaches(api.Running, 2).Dir
	if os.WriteFile(filepath.Join(disk, "ballast"), make([]byte, 1<<20), 0o600) == nil {
		t.Fatal("the disk is not full")
	}
	if run := s.reaches(api.Failed, 2); !strings.Contains(run.Reason, "no space left") {
		t.Errorf("it failed because %s", run.Reason)
	}
	before := wholeRounds(t, dir, 30)
	enlarge()
	s.command("run", "--resume", "latest", "--detach").ends(0)
	heals(t, "a round after --resume", func() bool { return roundsIn(dir) > before })
	s.reaches(api.Finished, 20)
	equalsSim(t, dir, file)
	if rounds, _ := stored(t, dir); tally(rounds)[history.RunResumed] != 1 {
		t.Errorf("the events are %v", tally(rounds))
	}
}
