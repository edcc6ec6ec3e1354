package runview

import (
	"encoding/json"
	"sort"

	"saraband/field"
	"saraband/field/history"
)

// Controls is a [history.Controls] for the page.
type Controls struct {
	Target       float64                         `json:"target"`
	Policy       string                          `json:"policy"`
	UntilStopped bool                            `json:"until_stopped"`
	Paused       history.Action                  `json:"paused,omitempty"`
	Overrides    map[field.NodeID]history.Action `json:"overrides,omitempty"`
}

// period has the controls that hold from a round until the next period's.
type period struct {
	since    int
	controls history.Controls
}

func firstPeriod(run history.Run) period {
	var settings struct{ Until history.Until }
	_ = json.Unmarshal(run.Settings, &settings) // a run without settings has the default
	return period{0, history.Controls{Target: run.CoverageTarget, Policy: run.Policy, UntilStopped: settings.Until == history.UntilStopped}}
}

// controlsIn returns the controls of a round, after some further orders.
func (v *View) controlsIn(round int, orders []history.Order) history.Controls {
	c := v.periods[sort.Search(len(v.periods), func(i int) bool { return v.periods[i].since > round })-1].controls
	for i := range orders {
		c = c.With(&orders[i])
	}
	return c
}

// waiting returns the orders that are stored, and that no round has taken up.
func (v *View) waiting() []history.Order {
	journal, ok := v.source.(interface{ Waiting() []history.Order })
	if !ok {
		return nil
	}
	return journal.Waiting()
}
