package web_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/web/report"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/test/storetest"
)

const (
	coverageTile = "#tiles > :nth-child(2) b"
	gapBands     = `$$("#curves .chart:first-child .plot .gap").length`
)

func (b *tab) saysUnconfirmed(cause history.Cause, coverage string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`$("#unconfirmed").checkVisibility() && $("#unconfirmed").textContent.endsWith(%q)`, cause.Explain()+"."), true)
	b.reads("#status", "unconfirmed")
	b.reads(coverageTile, coverage)
	b.reads(awakeTile, "?")
	b.reads("#curves .key b", "–")
	b.await(`getComputedStyle($("#map")).opacity < 1 && $("#caveat").textContent.includes("last known")`, true)
}

func (b *tab) saysConfirmed() {
	b.t.Helper()
	b.await(`[$("#unconfirmed").hidden, $("#caveat").hidden, getComputedStyle($("#map")).opacity]`, "true,true,1")
	b.reads(coverageTile, "100%")
	b.reads(awakeTile, 5)
}

func watchGaps(browser context.Context, t *testing.T) {
	run, rounds := storetest.Watch()
	for i := range rounds {
		rounds[i].At = time.Now()
		for k := range rounds[i].Nodes {
			rounds[i].Nodes[k].Position = geom.Point{X: geom.Metres(2 + 4*k), Y: 5}
		}
	}
	folder, dir := storetest.Create(t, run)
	checkpoint := func(elapsed, age time.Duration, cause history.Cause, coverage float64) {
		must(t, folder.AppendCheckpoint(history.Checkpoint{Elapsed: elapsed, At: time.Now().Add(-age), Cause: cause, Coverage: coverage}))
	}
	must(t, folder.Append(&rounds[0]))
	url, _ := serve(t, nil, anyPort, dir)
	b := open(browser, t, url)
	b.saysConfirmed()
	b.reads("#lifetimes .share", "–")
	checkpoint(12*time.Hour, 0, "", 1)
	b.reads("#tiles small", "round 1, for 12 hours")
	b.reads("#lifetimes .share", "100%")

	checkpoint(13*time.Hour, 0, history.NodeDropped, 0.75)
	b.saysUnconfirmed(history.NodeDropped, "≥ 75%")
	checkpoint(24*time.Hour, 2*time.Hour, history.NoAnswer, 0)
	b.saysUnconfirmed(history.NoAnswer, "?")
	b.await(`$("#unconfirmed").textContent.includes("2 hours ago")`, true)
	b.await(gapBands, 1)
	b.reads("#runs .pill", "unconfirmed")

	for i := 1; i < len(rounds); i++ {
		must(t, folder.Append(&rounds[i]))
	}
	b.showsRound(7)
	b.saysConfirmed()
	b.await(gapBands, 3)

	// A planner that hangs keeps its lock, and one that is killed has a fresh checkpoint.
	checkpoint(7*24*time.Hour, 10*time.Minute, "", 1)
	b.saysUnconfirmed(history.PlannerDown, "?")
	checkpoint(8*24*time.Hour, 0, "", 1)
	b.saysConfirmed()
	b.reads("#runs .pill", "running")
	must(t, folder.AppendOrder(&history.Order{Action: history.Replan, At: time.Now()}))
	must(t, folder.Close())
	b.saysUnconfirmed(history.PlannerDown, "?")
	b.reads("#runs .pill", "unconfirmed")
	b.reads("#paused", "1 order will take effect with the next round.")
	b.reads("#lifetimes .share", "68.75%")

	b.eval(`location.hash = "run=` + string(run.ID) + `&round=2"`)
	b.reads("#caveat", "Gap: no node answers. Settled without an account from some nodes, so coverage is a lower bound.")
	b.reads(coverageTile, "≥ 50%")

	var page bytes.Buffer
	must(t, report.Write(&page, storetest.JournalOf(t, dir)))
	for _, text := range []string{"<p>Coverage is unconfirmed since", "<p>Time at the target: 68.75% of 8 days."} {
		if !strings.Contains(page.String(), text) {
			t.Errorf("without scripts, the report lacks %q", text)
		}
	}
	must(t, storetest.Reopen(t, dir).Finish(storetest.Finished))
	b.click("#latest")
	b.reads("#status", "finished")
	b.saysConfirmed()

	path := filepath.Join(t.TempDir(), "report.html")
	must(t, os.WriteFile(path, page.Bytes(), 0o600))
	b = open(browser, t, "file://"+path)
	b.saysUnconfirmed(history.PlannerDown, "?")
	b.await(gapBands, 4)
	b.await(`$("#stills").textContent.includes("Settled from the agents’ leases")`, true)
}
