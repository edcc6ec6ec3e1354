package web_test

import (
	"context"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server"
	"saraband/field"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/test/testtool"
	"saraband/testbed/runfile"
)

// standingWatch plans a round only when it is ordered to. Its hostile node is in the middle.
const standingWatch = `
name: orchard
area: 12x12
pace: 1h
until: stopped
nodes: [{id: "` + hostile + `", x: 6, y: 6}, {id: gate, x: 3, y: 3}, {id: shed, x: 9, y: 3}, {id: pond, x: 3, y: 9}, {id: __proto__, x: 9, y: 9}]
`

const ordersPath = "api/v1/runs/current/orders"

// site is a server with a run of standingWatch, whose agents it hosts over MQTT.
type site struct {
	t        *testing.T
	folder   keys.Folder
	url, dir string // of the plain listener, and of the run
}

func startSite(t *testing.T) *site {
	t.Helper()
	spec, err := runfile.Parse("run.yaml", []byte(standingWatch), runfile.Overrides{})
	must(t, err)
	address := fmt.Sprint("127.0.0.1:", testtool.FreePorts(t, 1)[0])
	s := &site{t: t, folder: keys.Folder(filepath.Join(t.TempDir(), "testbed")), url: "http://" + address + "/"}
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context())) // the server must outlast the tabs
	done := make(chan error, 1)
	go func() {
		done <- server.Serve(ctx, server.Config{Folder: s.folder, API: anyPort, MQTT: anyPort, Dashboard: address, FirstRun: spec})
	}()
	t.Cleanup(func() {
		stop()
		must(t, testtool.Receive(t, "the server's end", done))
	})
	testtool.Eventually(t, "the run to start", func() bool {
		journals, err := filepath.Glob(filepath.Join(string(s.folder), "runs", "*", journal.FileName))
		must(t, err)
		if len(journals) == 0 {
			return false
		}
		s.dir = filepath.Dir(journals[0])
		reader, err := journal.Open(s.dir) // this fails until the run's first record is written
		return err == nil && reader.Close() == nil && len(roundsOf(t, s.dir)) > 0
	})
	return s
}

func (s *site) token(role keys.Role) string {
	s.t.Helper()
	token, err := s.folder.Token(role)
	must(s.t, err)
	return token
}

func (s *site) open(browser context.Context, role keys.Role, before ...chromedp.Action[chromedp.Void]) *tab {
	s.t.Helper()
	b := open(browser, s.t, s.url, before...)
	b.reads("#link", "Locked")
	b.press("#token", s.token(role)+kb.Enter)
	b.showsRound(len(roundsOf(s.t, s.dir)))
	return b
}

// obeys does something on the page, and returns the round that carries out that one order.
func (s *site) obeys(b *tab, action history.Action, do func()) history.Round {
	s.t.Helper()
	before := len(roundsOf(s.t, s.dir))
	do()
	var rounds []history.Round
	testtool.Eventually(s.t, "a round for "+string(action), func() bool {
		rounds = roundsOf(s.t, s.dir)
		return len(rounds) > before
	})
	r := rounds[before]
	if len(r.Orders) != 1 || r.Orders[0].Action != action {
		s.t.Fatalf("round %d has the orders %+v, want %s", r.Number, r.Orders, action)
	}
	b.showsRound(r.Number)
	b.await(`$('[data-outcome=sending]')`, "null")
	return r
}

func rowOf(r history.Round, id field.NodeID) history.NodeRound {
	return r.Nodes[slices.IndexFunc(r.Nodes, func(n history.NodeRound) bool { return n.Node == id })]
}

// says waits for an element to be visible, and to have this within its text.
func (b *tab) says(selector, part string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`$(%q)?.checkVisibility() && ($(%[1]q).textContent.includes(%q) || $(%[1]q).textContent)`, selector, part), true)
}

func TestControlsInChromium(t *testing.T) {
	browser := chromium(t)
	for name, test := range map[string]func(context.Context, *testing.T, *site){
		"a node by keyboard": controlNode, "the run": controlRun, "a phone": controlByPhone, "a viewer": watchAsViewer, "an alert": watchAlert,
	} {
		t.Run(name, func(t *testing.T) { test(browser, t, startSite(t)) })
	}
}

func controlNode(browser context.Context, t *testing.T, s *site) {
	b := s.open(browser, keys.Operator)
	b.excused = []string{"400"}
	enter := func(selector, text string) func() { return func() { b.press(selector, text+kb.Enter) } }
	row := func(action history.Action, do func()) history.NodeRound {
		return rowOf(s.obeys(b, action, do), hostile)
	}
	b.press("#map", kb.ArrowUp)
	b.reads("#node-name", hostile)
	b.reads("#node-controls [aria-pressed=true]", "Auto")

	on := row(history.ForceOn, enter("#order-on", ""))
	b.reads("#node-controls [aria-pressed=true]", "Force on")
	b.await(`document.activeElement.id`, "order-on")
	b.eval(`(fill => CanvasRenderingContext2D.prototype.fillText = function (...args) { (window.drawn ??= new Set()).add(args[0]); fill.apply(this, args); })(CanvasRenderingContext2D.prototype.fillText)`)
	off := row(history.ForceOff, enter("#order-off", ""))
	b.says("#node-facts", "Overrideforced off")
	b.await(`window.drawn?.has("forced off")`, true)
	if on.Radius != on.OfferedRadius || on.State != history.Awake || off.State != history.Asleep {
		t.Errorf("forced on it is %+v, and forced off %+v", on, off)
	}

	part := row(history.Recharged, enter("#order-recharged input", "500"))
	full := row(history.Recharged, enter("#order-recharged button", ""))
	if part.Charge != 500 || full.Charge != 1840 {
		t.Errorf("its charges are %g and %g mAh", part.Charge, full.Charge)
	}

	// Enter on the question declines, so the next order is the only one.
	b.press("#order-retire", kb.Enter)
	b.reads("#retire-title", "Retire "+hostile+"?")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.await(`$("#retire").open`, false)
	s.obeys(b, history.Auto, enter("#order-auto", ""))
	retired := row(history.Retire, enter("#order-retire", kb.Enter+kb.Tab))
	if retired.State != history.Dead {
		t.Errorf("retired it is %+v", retired)
	}
	b.press("#order-on", kb.Enter)
	b.says("#node-answer", `Refused: node "`+hostile+`" is retired`)
	b.says("#events tbody tr", "node retired"+hostile+"ordered ")
	b.await(`document.scripts.length`, 1)

	b.press("#find", "__proto__"+kb.Enter)
	b.reads("#node-controls [aria-pressed=true]", "Auto")
	b.await(`$("#node-answer").textContent`, "")
	s.obeys(b, history.ForceOff, enter("#order-off", ""))
	b.reads("#node-controls [aria-pressed=true]", "Force off")
	b.press("#slider", kb.Home)
	b.await(`$("#node-facts").textContent.includes("Override")`, false)
}

func controlRun(browser context.Context, t *testing.T, s *site) {
	b := s.open(browser, keys.Operator)
	b.excused = []string{"400"}
	click := func(selector string) func() { return func() { b.click(selector) } }
	s.obeys(b, history.Replan, click("#order-replan"))
	kept := s.obeys(b, history.Pause, click("#order-pause"))
	b.says("#paused", "This run is paused. The nodes keep their plan")
	b.reads("#status", "paused")
	b.reads("#runs .pill", "paused")
	b.click("#order-replan")
	b.says("#run-answer", "Refused: the run is paused")
	dark := s.obeys(b, history.PauseOff, click("#order-pause-off"))
	b.says("#paused", "paused with its sonars off")
	b.reads("#order-pause", "Resume")
	resumed := s.obeys(b, history.Unpause, click("#order-pause"))
	b.reads("#status", "running")
	if kept.Coverage < 0.99 || dark.Census().Awake != 0 || resumed.Coverage < 0.99 {
		t.Errorf("the coverages are %g, %g and %g", kept.Coverage, dark.Coverage, resumed.Coverage)
	}

	b.click("#set-fold summary")
	b.press("[name=policy]", "all-on")
	set := s.obeys(b, history.Set, func() { b.press("[name=percent]", "57"+kb.Enter) })
	if set.Target != 0.57 || set.Census().Awake != 5 {
		t.Errorf("the target is %g, with %+v", set.Target, set.Census())
	}
	b.reads("#tiles > :nth-child(2) small", "target 57%")
	b.says("#curves .plot", "target 57%")
	b.says("#facts", "all-on")
	b.says("#events", "settings changedtarget 57%, policy all-on, ordered ")

	const newcomer = `"><img src=x>--x`
	b.click("#add-fold summary")
	b.press("#order-add [name=id]", newcomer+kb.Enter)
	b.says("#run-answer", fmt.Sprintf("Refused: no agent has reported where node %q is; give “x” and “y”", newcomer))
	added := s.obeys(b, history.Add, func() { // the refused form has kept the id
		b.press("#order-add [name=like]", strings.Join([]string{"gate", "0", "7.5", "3", "4", "", "900", "300"}, kb.Tab)+kb.Enter)
	})
	n := added.Joined[0]
	if n.ID != newcomer || n.Position.X != 0 || n.Position.Y != 7.5 || n.MinRadius != 3 || n.MaxRadius != 4 || n.Capacity != 900 || n.Charge != 300 {
		t.Errorf("it added %+v", n)
	}
	b.says("#events", newcomer)
	b.await(`document.images.length`, 0)

	b.click("#set-fold summary")
	b.await(`$("[name=until] option").textContent`, "stopped (as now)")
	b.press("[name=until]", "b")
	s.obeys(b, history.Set, click("#order-set button"))
	b.await(`$("[name=until] option").textContent`, "below target (as now)")
	b.press("#slider", kb.Home)
	b.reads("#tiles > :nth-child(2) small", "target 80%")

	_, page := s.request(keys.Operator, http.MethodGet, "data/runs/"+b.eval(`$("#runs li").dataset.run`)+"/report", "")
	if !strings.Contains(page, `"target":0.57`) || strings.Contains(page, "order-pause") {
		t.Error("the report lacks the new target, or has controls")
	}
}

func controlByPhone(browser context.Context, t *testing.T, s *site) {
	b := s.open(browser, keys.Operator, chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch))
	tap := func(selector string) { b.do(chromedp.TapXY(b.point(selector, 0.5, 0.5))) }
	tap("#add-fold summary")
	b.await(`$("#add-fold").open`, true)
	b.eval(`(window.clicked = [], addEventListener("click", (e) => clicked.push(e.target.id || e.target.tagName)))`)
	b.do(chromedp.TapXY(b.middle()))
	b.reads("#node-name", hostile)
	b.await(`$("#node-controls").getBoundingClientRect().bottom <= innerHeight`, true)
	off := s.obeys(b, history.ForceOff, func() { tap("#order-off") })
	if rowOf(off, hostile).State != history.Asleep {
		t.Errorf("it is %+v", rowOf(off, hostile))
	}
	b.await(`clicked`, "order-off") // the tap on the map clicked nothing that scrolled under it
	b.await(`document.documentElement.scrollWidth`, 360)
}

func watchAsViewer(browser context.Context, t *testing.T, s *site) {
	b := s.open(browser, keys.Viewer)
	b.reads("#role", "Viewer")
	b.press("#map", kb.ArrowUp)
	b.reads("#node-name", hostile)
	b.await(`$$("[id^=order-]").some((control) => control.checkVisibility())`, false)

	for _, c := range []struct {
		role   keys.Role
		header []string
		want   int
	}{
		{keys.Viewer, nil, http.StatusForbidden},
		{keys.Operator, []string{"Authorization", ""}, http.StatusUnauthorized},
		{keys.Operator, []string{"Sec-Fetch-Site", "cross-site"}, http.StatusForbidden},
		{keys.Operator, []string{"Host", "rebound.example"}, http.StatusMisdirectedRequest},
		{keys.Operator, []string{"Content-Type", "text/plain"}, http.StatusUnsupportedMediaType},
	} {
		status, body := s.request(c.role, http.MethodPost, ordersPath, `{"action": "pause"}`, c.header...)
		if status != c.want {
			t.Errorf("%+v: got %d %s", c, status, body)
		}
	}

	b.click("#lock")
	testtool.Eventually(t, "the page to load again", func() bool {
		state, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](`document.body.dataset.link`))
		return err == nil && state == "locked"
	})
	b.press("#token", s.token(keys.Operator)+kb.Enter)
	b.reads("#order-replan", "Plan now")
	b.showsRound(1) // none of the refused orders made a round
}

func watchAlert(browser context.Context, t *testing.T, s *site) {
	order := func(fields string) {
		status, body := s.request(keys.Operator, http.MethodPost, ordersPath, `{"action": "recharged", "nodes": ["`+hostile+`"]`+fields+`}`)
		if status >= http.StatusBadRequest {
			t.Fatal(status, body)
		}
	}
	b := s.open(browser, keys.Viewer)
	b.await(`$("#alerts").hidden`, true)
	order(`, "energy_mah": 0`)
	b.reads("#alerts-count", "1 active alert")
	b.says("#alerts [data-kind=node_dead]", "node "+hostile+" dead")
	b.await(`document.scripts.length`, 1)
	b.click("#alerts a")
	b.reads("#node-name", hostile)
	order("")
	b.await(`$("#alerts").hidden`, true)
}

// request calls the plain listener. header holds names and values, which take precedence.
func (s *site) request(role keys.Role, method, path, body string, header ...string) (int, string) {
	s.t.Helper()
	r, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, strings.NewReader(body))
	must(s.t, err)
	for pair := range slices.Chunk(append([]string{"Authorization", "Bearer " + s.token(role), "Content-Type", "application/json"}, header...), 2) {
		r.Header.Set(pair[0], pair[1])
	}
	r.Host = r.Header.Get("Host")
	return send(s.t, r)
}
