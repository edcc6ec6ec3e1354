package web_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/journal"
)

// One node looks north and south with beams of 90°, and a wall crosses the northern one.
func lookAtFootprints(browser context.Context, t *testing.T) {
	dir := t.TempDir()
	node := field.Node{ID: "a", Position: geom.Point{X: 10, Y: 10}, MaxRadius: 9, Beams: geom.EvenBeams(0, 2, 90), PositionError: 1}
	folder, err := journal.CreateFolder(dir, history.Run{
		ID: "0123456789abcdef", Area: geom.Rectangle(20, 20), Nodes: []field.Node{node}, StartedAt: time.Now(),
		Walls: geom.Walls{{From: geom.Point{X: 2, Y: 13}, To: geom.Point{X: 18, Y: 13}}},
	})
	must(t, err)
	defer folder.Close()
	url, _ := serve(t, nil, anyPort, dir)
	b := open(browser, t, url)
	_, err = chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "light"}},
	})
	must(t, err)
	for i, y := range []geom.Metres{10, 8} {
		must(t, folder.Append(&history.Round{Number: i + 1, Start: time.Duration(i) * time.Hour, At: time.Now(), Nodes: []history.NodeRound{
			{Node: "a", Position: geom.Point{X: 10, Y: y}, State: history.Awake, Radius: 9, PositionError: 1},
		}}))
		b.showsRound(i + 1)
		// A quarter of a disk of 8 m, and a triangle up to the wall.
		want := (16*math.Pi + float64((13-y)*(13-y))) / 400
		b.await(fmt.Sprintf("Math.abs(%s - %g) < 0.01", share(covered), want), true)
	}
	b.await(share("r < 40 && b < 60")+" > 0.002", true)
	b.reads(`#legend [data-mark="Wall"]`, "Wall")
	b.press("#find", "a"+kb.Enter)
	b.await(`$$("#node-facts dd").slice(2, 4).map((dd) => dd.textContent.replace(/\s/g, " ")).join("|")`, "1 m|90° wide at 0°, 180°")
}
