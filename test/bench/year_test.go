package bench

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"saraband/planner"
	"saraband/test/pgtest"
	"saraband/test/storetest"
	"saraband/test/testtool"
	"saraband/testbed"
	"saraband/testbed/memnet"
	"saraband/wire"
)

// BenchmarkYear resumes and opens a standing watch of 200 nodes after a year of hourly
// rounds. The baseline is a plain read of its journal's bytes.
func BenchmarkYear(b *testing.B) {
	ports := testtool.FreePorts(b, 3)
	s := site{program: build(b), home: b.TempDir(), db: pgtest.URL(b)}
	s.broker, s.api, s.dashboard = fmt.Sprint("127.0.0.1:", ports[0]), fmt.Sprint("127.0.0.1:", ports[1]), fmt.Sprint("127.0.0.1:", ports[2])
	s.runFile, _ = prepare(b, runFile(200, "agents: external, interval: 1h, until: stopped"))
	s.serve(b, "none")()
	dir := must(filepath.Glob(filepath.Join(s.home, "runs", "*")))(b)[0]
	liveForAYear(b, dir)

	f, db := figures{}, storetest.Connect(b, s.db)
	stopwatch(b, func() { storetest.Load(b, db, dir) }).addTo(f, "load")
	stopwatch(b, func() { storetest.Load(b, db, dir) }).addTo(f, "reload")
	conn := pgtest.Connect(b, s.db)
	stopwatch(b, func() { storetest.Ask(b, conn, "table node_lives") }).addTo(f, "node_lives")
	var dbBytes float64
	check(b, conn.QueryRow(b.Context(), "select pg_database_size(current_database())").Scan(&dbBytes))
	f.add("database-MB", dbBytes/1e6)
	f.add("journal-MB", megabytes(b, dir, "journal"))
	f.add("csv-MB", megabytes(b, dir, "*.csv"))

	browser := chromium(b)
	for b.Loop() {
		stopwatch(b, func() {
			file := must(os.Open(filepath.Join(dir, "journal")))(b)
			defer file.Close()
			must(io.Copy(io.Discard, file))(b)
		}).addTo(f, "read")
		resumeAlone(b, dir).addTo(f, "resume")
		tab, closeTab := chromedp.NewContext(browser)
		check(b, chromedp.Do(tab))
		const stored = "select rounds from runs"
		before := storetest.Ask(b, conn, stored)
		var kill func()
		stopwatch(b, func() { kill = s.serve(b, s.db) }).addTo(f, "serve")
		// The server's reload has been timed above, and would count as the dashboard's work.
		testtool.Eventually(b, "the database", func() bool { return storetest.Ask(b, conn, stored) != before })
		s.draw(tab, b).addTo(f, "dashboard")
		closeTab()
		kill()
	}
	f.report(b)
}

// site is a testbed's folder, and its addresses.
type site struct {
	program
	home, runFile, db, broker, api, dashboard string
}

// serve starts the server and the agents, and returns once they have answered a
// survey and a round is stored.
func (s *site) serve(b *testing.B, db string) (kill func()) {
	server := s.start(b, "serve", "--dir", s.home, "--run", s.runFile, "--db", db, "--insecure", "--log-level", "debug",
		"--listen", s.broker, "--api", s.api, "--dashboard-addr", s.dashboard)
	await := func(text string) {
		testtool.Eventually(b, text, func() bool { return strings.Contains(server.said(), text) })
	}
	await("waiting for the agents")
	swarm := s.start(b, "swarm", s.runFile, "--broker", "mqtt://"+s.broker)
	await("round stored")
	return func() {
		for _, p := range []process{server, swarm} {
			check(b, p.Process.Signal(syscall.SIGKILL))
			_ = p.Wait() // it reports the signal
		}
	}
}

// draw returns the time from asking for the page until it has drawn the run's last round.
func (s *site) draw(tab context.Context, b *testing.B) times {
	token := strings.TrimSpace(string(storetest.ReadFile(b, s.home, "viewer.token")))
	return stopwatch(b, func() {
		check(b, chromedp.Do(tab, chromedp.Navigate("http://"+s.dashboard)))
		must(chromedp.Run(tab, chromedp.Evaluate[bool](`(async () => {
			const $ = (id) => document.getElementById(id), deadline = Date.now() + 60000;
			const until = async (holds) => {
				do {
					if (Date.now() > deadline) throw new Error("timeout: " + holds);
					await new Promise(requestAnimationFrame);
				} while (!holds());
			};
			await until(() => !$("gate").hidden);
			$("token").value = `+strconv.Quote(token)+`;
			$("gate").requestSubmit();
			await until(() => $("run").dataset.round >= `+strconv.Itoa(yearRounds)+`);
			await until(() => true);
			return true;
		})()`, chromedp.EvalAwaitPromise)))(b)
	})
}

// chromium starts a browser that can look up no name, and so reaches only loopback.
func chromium(b *testing.B) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testtool.Need(b, "chromium")), chromedp.NoSandbox, chromedp.WindowSize(1440, 1000),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	b.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	b.Cleanup(cancel)
	check(b, chromedp.Do(ctx))
	return ctx
}

// firstSend is a network that calls sent in place of sending.
type firstSend struct {
	planner.Network
	sent func()
}

func (n firstSend) Send(commands []wire.Envelope) {
	if len(commands) > 0 {
		n.sent()
	}
}

// resumeAlone returns the time that testbed.Resume takes to ask its nodes.
func resumeAlone(b *testing.B, dir string) (took times) {
	ctx, suspend := context.WithCancelCause(b.Context())
	defer suspend(nil)
	net := firstSend{Network: memnet.Virtual(must(testbed.SpecOf(dir))(b).Nodes, 1)}
	began := readClocks(b)
	net.sent = func() {
		if ctx.Err() == nil {
			took = readClocks(b).since(began)
			suspend(testbed.ErrSuspended)
		}
	}
	result := must(testbed.Resume(ctx, dir, testbed.Options{Network: net}))(b)
	if took.wall == 0 || result.Rounds < yearRounds {
		b.Fatalf("the run did not resume: %+v", result)
	}
	return took
}

func megabytes(b *testing.B, dir, pattern string) (sum float64) {
	for _, path := range must(filepath.Glob(filepath.Join(dir, pattern)))(b) {
		sum += float64(must(os.Stat(path))(b).Size()) / 1e6
	}
	return sum
}
