package web_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/web"
	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

const hostile = "<script>alert(1)</script>"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// grid is a field of 5 x 5 nodes that lives for some twenty rounds. The hostile
// node is in the middle, and is the first to die.
func grid(t testing.TB, name, policy string) *runfile.Spec {
	t.Helper()
	nodes := "id,x,y,energy_mah\n" + hostile + ",10,10,0.1\n"
	for i := range 25 {
		if i != 12 {
			nodes += fmt.Sprintf("n%d,%d,%d,%d\n", i, 2+4*(i%5), 2+4*(i/5), 60+5*i)
		}
	}
	path := filepath.Join(t.TempDir(), "nodes.csv")
	must(t, os.WriteFile(path, []byte(nodes), 0o600))
	spec, err := runfile.Load("", runfile.Overrides{Nodes: path, Area: "20x20", Name: name, Policy: policy})
	must(t, err)
	return spec
}

func simulate(t testing.TB, root string, spec *runfile.Spec) *testbed.Result {
	t.Helper()
	id := testbed.NewRunID()
	result, err := testbed.Run(context.Background(), spec, testbed.Options{ID: id, Out: filepath.Join(root, string(id))})
	must(t, err)
	return result
}

func roundsOf(t testing.TB, dir string) (all []history.Round) {
	t.Helper()
	reader, err := journal.Open(dir)
	must(t, err)
	defer reader.Close()
	for round, err := range reader.Rounds() {
		must(t, err)
		all = append(all, *round)
		all[len(all)-1].Nodes = append([]history.NodeRound(nil), round.Nodes...)
	}
	return all
}

// lone writes a run of one node, which covers a disk in the middle of its area.
func lone(t testing.TB, dir string, id history.RunID, rounds int) *journal.Folder {
	t.Helper()
	node := field.Node{ID: "a", Position: geom.Point{X: 10, Y: 10}, Class: field.Fixed, MinRadius: 5, MaxRadius: 5, Charge: 9, Capacity: 9}
	folder, err := journal.CreateFolder(dir, history.Run{
		ID: id, Policy: "sara", CoverageTarget: 0.1, Area: geom.Rectangle(20, 20), Nodes: []field.Node{node}, StartedAt: time.Now(),
	})
	must(t, err)
	t.Cleanup(func() { must(t, folder.Close()) })
	for n := 1; n <= rounds; n++ {
		must(t, folder.Append(&history.Round{
			Number: n, Start: time.Duration(n-1) * time.Hour, At: time.Now(), Coverage: 0.196,
			Nodes: []history.NodeRound{{Node: "a", Position: node.Position, State: history.Awake, Radius: 5, Charge: 9}},
		}))
	}
	return folder
}

func serve(t testing.TB, guard web.Guard, address string, roots ...string) (url string, stop func()) {
	t.Helper()
	dashboard := web.New(guard, roots...)
	t.Cleanup(dashboard.Close)
	url, stop, err := dashboard.Listen(address)
	must(t, err)
	t.Cleanup(stop)
	return url, stop
}

const anyPort = "127.0.0.1:0"

func needToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "Bearer open-sesame" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func request(t testing.TB, method, url, host string) (int, string) {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	must(t, err)
	r.Host = host
	return send(t, r)
}

func send(t testing.TB, r *http.Request) (int, string) {
	t.Helper()
	response, err := http.DefaultClient.Do(r)
	must(t, err)
	defer response.Body.Close()
	var body strings.Builder
	_, err = io.Copy(&body, response.Body)
	must(t, err)
	return response.StatusCode, body.String()
}
