package release

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"saraband/test/testtool"
)

func TestTestbedSendsItsUnsentAlertAndKeepsItsOrders(t *testing.T) {
	s := newSite(t)
	must(t, os.RemoveAll(s.path("testbed")))
	s.add(fixtures + "-alerts")
	messages := make(chan string, 16)
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var a struct {
			Seq                int
			Kind, Status, Node string
		}
		err := json.NewDecoder(r.Body).Decode(&a)
		messages <- fmt.Sprintln(a.Seq, a.Kind, a.Status, a.Node, err)
	}))
	t.Cleanup(hook.Close)
	s.serve("--alert-url", hook.URL, "--alert-disk", "0")
	expect(t, "the unsent alert", []string{testtool.Receive(t, "an alert", messages)}, "1 node_low raised se <nil>\n")

	testtool.Eventually(t, "the run to take an order", func() bool { return s.command("saraband", "node", "recharged", "se").Run() == nil })
	expect(t, "the next alert", []string{testtool.Receive(t, "an alert", messages)}, "2 node_low resolved se <nil>\n")

	type override struct{ Node, State string }
	run := decode[struct {
		Runs []struct {
			Paused    string
			Target    float64 `json:"coverage_target"`
			Overrides []override
		}
	}](t, s.saraband("status", "--json")).Runs[0]
	expect(t, "the orders", []string{fmt.Sprintf("%s %v %v", run.Paused, run.Target, run.Overrides)}, "plan 0.8 [{ne on} {sw retire}]")
}
