package release

import "testing"

// The rounds after the stop depend on the memo in the journal's last round.
func TestStoppedHoldRunEndsAsItDid(t *testing.T) {
	s := newSite(t)
	s.saraband("run", "--resume", "hold/run", "--db", "none")

	s.sameFigures("hold/run/node_rounds.csv", "hold/resumed.csv")
	type summary struct {
		ID     string `json:"run_id"`
		Status string
		Rounds int
	}
	got := decode[summary](t, s.read("hold/run/summary.json"))
	expect(t, "the summary", []summary{got}, summary{"888aad61a12bc576", "finished", 37})
	expect(t, "the first event", s.columns("hold/run/events.csv", "round", "kind")[:1], "9,run_resumed")
}
