package web_test

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/test/testtool"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

const awakeTile = "#tiles > :nth-child(4) b"

func TestInChromium(t *testing.T) {
	browser, root := chromium(t), t.TempDir()
	other := simulate(t, root, grid(t, "wasteful", "all-on"))
	run := simulate(t, root, grid(t, hostile, "sara"))
	rounds := roundsOf(t, run.Dir)
	url, _ := serve(t, nil, anyPort, root)

	t.Run("a live run advances", func(t *testing.T) { watchLive(browser, t) })
	t.Run("gaps and unconfirmed coverage are shown", func(t *testing.T) { watchGaps(browser, t) })
	t.Run("ground and detections are painted", func(t *testing.T) { lookAtPixels(browser, t) })

	t.Run("footprints and walls are painted", func(t *testing.T) { lookAtFootprints(browser, t) })

	t.Run("a round is replayed", func(t *testing.T) {
		b := open(browser, t, url)
		b.showsRound(run.Rounds)
		b.reads("#tiles .below small", "▼ below 80%")
		b.press("#slider", kb.Home+kb.ArrowRight+kb.ArrowRight)
		b.showsRound(3)
		b.reads(awakeTile, rounds[2].Census().Awake)
		b.await(`location.hash`, fmt.Sprintf("#run=%s&round=3", run.ID))
		b.load(chromedp.Reload())
		b.showsRound(3)
		b.do(chromedp.MouseClickXY(b.point("#curves .plot", 0.01, 0.5)))
		b.showsRound(1)
		b.click("#play")
		b.showsRound(run.Rounds)
		b.reads("#play", "Play")
	})

	t.Run("a node is chosen, and its name stays text", func(t *testing.T) {
		b := open(browser, t, url)
		b.showsRound(run.Rounds)
		b.reads("#name", hostile)
		b.reads("#runs b", hostile)
		b.do(chromedp.MouseClickXY(b.middle()))
		b.reads("#node-name", hostile)
		b.reads("#node-facts dd", "dead")
		b.await(`$("#events").textContent.includes("`+hostile+`")`, true)
		b.await(`document.scripts.length`, 1)

		b.press("#map", kb.ArrowRight+kb.ArrowUp)
		b.reads("#node-name", "n18")
		b.press("#slider", kb.Home)
		b.reads("#node-charts .key b", "150 mAh")
		b.press("#map", kb.Escape)
		b.await(`$("#node").hidden`, true)
		b.press("#find", "n7"+kb.Enter)
		b.reads("#node-name", "n7")

		// Dragging a zoomed map far to the right brings its left edge to the middle.
		b.press("#map", "++")
		x, y := b.middle()
		for range 3 {
			b.do(chromedp.DragAndDropXY(x-150, y, x+150, y))
		}
		b.press("#map", kb.Escape+kb.ArrowUp)
		b.reads("#node-name", "n10")
		b.click("#events tbody tr:last-child td:nth-child(4) button")
		b.reads("#node-name", hostile)
	})

	t.Run("two runs are compared", func(t *testing.T) {
		b := open(browser, t, url)
		b.showsRound(run.Rounds)
		b.click(fmt.Sprintf(`[data-run="%s"] input`, other.ID))
		b.await(`$$("#curves .plot").map((plot) => plot.querySelectorAll(".line").length)`, "2,2,2")
		b.await(`$$("#lifetimes td:last-child").map((cell) => cell.textContent)`,
			fmt.Sprintf("%g,%g", energy.Days(run.Lifetimes[0].Span), energy.Days(other.Lifetimes[0].Span)))
		b.click(fmt.Sprintf(`[data-run="%s"] a`, other.ID))
		b.reads("#name", "wasteful")
		b.showsRound(other.Rounds)
	})

	t.Run("a link outlasts a late note of the address", func(t *testing.T) {
		b := open(browser, t, url)
		b.showsRound(run.Rounds)
		b.await(fmt.Sprintf(`$('[data-run="%s"] input')?.disabled`, other.ID), false)
		// The timers that a tick sets fire between a click and its hashchange.
		b.await(fmt.Sprintf(`(() => {
			const set = setTimeout, due = [];
			setTimeout = (then) => due.push(then) && 0;
			$('[data-run="%s"] input').click();
			setTimeout = set;
			$('[data-run="%[1]s"] a').click();
			due.forEach((then) => then());
			return due.length > 0;
		})()`, other.ID), true)
		b.reads("#name", "wasteful")
	})

	t.Run("a phone needs no sideways scrolling", func(t *testing.T) {
		b := open(browser, t, url, chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch))
		b.showsRound(run.Rounds)
		b.do(chromedp.TapXY(b.middle()))
		b.reads("#node-name", hostile)
		b.await(`document.documentElement.scrollWidth`, 360)
	})

	t.Run("a report needs no server", func(t *testing.T) {
		status, page := request(t, http.MethodGet, fmt.Sprint(url, "data/runs/", run.ID, "/report"), "")
		if status != http.StatusOK || strings.Contains(page, hostile) {
			t.Fatalf("status %d, or the name is there unescaped", status)
		}
		path := filepath.Join(t.TempDir(), "report.html")
		must(t, os.WriteFile(path, []byte(page), 0o600))
		b := open(browser, t, "file://"+path)
		b.showsRound(run.Rounds)
		b.reads("#name", hostile)
		b.reads("#lifetimes td:last-child", energy.Days(run.Lifetimes[0].Span))
		b.await(`$$("#stills canvas").length`, 6)
		b.await(`$("#settings").innerText.includes("sara.criterion")`, true)
		b.do(chromedp.MouseClickXY(b.middle()))
		b.reads("#node-name", hostile)
		b.press("#slider", kb.Home)
		b.reads(awakeTile, rounds[0].Census().Awake)
	})

	t.Run("a token is asked for, and stays out of addresses", func(t *testing.T) {
		locked, _ := serve(t, needToken, anyPort, root)
		b := open(browser, t, locked)
		b.excused = []string{"401"}
		b.reads("#link", "Locked")
		b.press("#token", "wrong"+kb.Enter)
		b.reads("#gate-error", "The server does not accept that token.")
		b.press("#token", "open-sesame"+kb.Enter)
		b.showsRound(run.Rounds)
		b.await(`[location.href, document.cookie, ...performance.getEntries().map((e) => e.name)].join().includes("sesame")`, false)
	})
}

func watchLive(browser context.Context, t *testing.T) {
	root, spec := t.TempDir(), grid(t, "live", "sara")
	url, stop := serve(t, nil, anyPort, root)
	b := open(browser, t, url)
	b.excused = []string{"ERR_CONNECTION", "ERR_EMPTY_RESPONSE"}
	b.reads("#notice h1", "No runs yet")

	next, done := make(chan struct{}), make(chan error, 1)
	go func() {
		_, err := testbed.Run(t.Context(), spec, testbed.Options{Out: filepath.Join(root, "live"), Watch: func(*history.Round) {
			select {
			case <-next:
			case <-t.Context().Done():
			}
		}})
		done <- err
	}()
	b.showsRound(1)
	b.reads("#status", "running")
	next <- struct{}{}
	b.showsRound(2)

	// A reader who has gone back stays there.
	b.press("#slider", kb.Home)
	next <- struct{}{}
	b.reads("#position", "1 / 3")
	b.click("#latest")
	b.showsRound(3)

	stop()
	b.reads("#link", "Disconnected")
	close(next)
	must(t, testtool.Receive(t, "the run's end", done))
	serve(t, nil, strings.Trim(strings.TrimPrefix(url, "http://"), "/"), root)
	b.reads("#status", "finished")
	b.reads("#link", "Connected")
	b.showsRound(len(roundsOf(t, filepath.Join(root, "live"))))
}

// share counts the pixels of a colour among those that are painted.
func share(colour string) string {
	return `(map => {
			const {data} = map.getContext("2d").getImageData(0, 0, map.width, map.height);
			let painted = 0, hits = 0;
			for (let i = 0; i < data.length; i += 4) {
				const [r, g, b, a] = [data[i], data[i + 1], data[i + 2], data[i + 3]];
				if (a === 255) { painted++; hits += ` + colour + `; }
			}
			return hits / painted;
		})($("#map"))`
}

const covered, echo = "b > r && g > 200", "r > 150 && g < 60 && b > 130"

func lookAtPixels(browser context.Context, t *testing.T) {
	dir := t.TempDir()
	folder := lone(t, dir, "0123456789abcdef", 1)
	url, _ := serve(t, nil, anyPort, dir)
	b := open(browser, t, url)
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "light"}},
	})
	must(t, err)
	b.showsRound(1)
	b.await(`Math.abs(`+share(covered)+` - Math.PI * 25 / 400) < 0.01`, true)
	b.await(share(echo), 0)
	must(t, folder.AppendDetections([]history.Detection{{Node: "a", Seq: 1, Round: 1, Distance: 3}}))
	b.await(share(echo)+` > 0`, true)
	b.reads("#tiles > :nth-child(4) small", "1 detection")
}

// BenchmarkFrame paints a whole map of 1,000 nodes, and reads a pixel back so
// that the time includes rasterising.
func BenchmarkFrame(b *testing.B) {
	spec, err := runfile.Parse("big.yaml", []byte("{area: 80x80, rounds: 2, nodes: {generate: 1000}}"), runfile.Overrides{})
	must(b, err)
	root := b.TempDir()
	run := simulate(b, root, spec)
	url, _ := serve(b, nil, anyPort, root)
	page := open(chromium(b), b, url)
	page.showsRound(2)
	page.eval(fmt.Sprintf(`(async () => {
		const [{Client}, {Camera}, {paintField}] = await Promise.all(["client", "camera", "paint"].map((m) => import("/static/" + m + ".js")));
		const client = new Client(), camera = new Camera(), canvas = $("#map");
		const [run] = await client.follow([%q]), frame = await client.frame(run, 2);
		camera.frame(run.field.area, frame);
		camera.resize(canvas.clientWidth, canvas.clientHeight);
		window.paintOnce = () => {
			const start = performance.now();
			paintField(canvas, camera, {run, frame, disks: true, cells: true, idle: true});
			const script = performance.now() - start;
			canvas.getContext("2d").getImageData(0, 0, 1, 1);
			return script + " " + (performance.now() - start);
		};
	})()`, run.ID))
	scripts, wholes, best := 0.0, 0.0, math.Inf(1)
	for b.Loop() {
		var script, whole float64
		_, err := fmt.Sscan(page.eval("paintOnce()"), &script, &whole)
		must(b, err)
		scripts, wholes, best = scripts+script, wholes+whole, min(best, whole)
	}
	b.ReportMetric(scripts/float64(b.N), "script-ms/frame")
	b.ReportMetric(wholes/float64(b.N), "ms/frame")
	b.ReportMetric(best, "best-ms/frame")
}
